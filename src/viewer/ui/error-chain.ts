import { isObject } from '../../reading/files/to-record.js';
import type { OriginalPlace, SourceMaps } from '../../reading/stacks/source-maps.js';
import { baseName, type Frame, parseFrame } from '../../reading/stacks/stack-frames.js';
import { errorHeadline } from '../../reading/view/summarise.js';
import { type Child, h, type View } from './dom.js';
import { chooseFiles } from './header.js';
import { valueTree } from './value-tree.js';

const MAX_STACK_LINES = 200;
const MAX_ERRORS = 50;
const LINES_AROUND = 2;
const MAX_CODE_CHARS = 300;

function excerpt({ sourceLines = [], line }: OriginalPlace, around: number): Child {
  const first = Math.max(1, line - around);
  const lines = sourceLines
    .slice(first - 1, line + around)
    .map((text) => text.slice(0, MAX_CODE_CHARS));
  const indent = Math.min(...lines.filter((text) => text.trim()).map((text) => text.search(/\S/)));
  const code = lines.map((text, n) =>
    h(
      'div.code-line',
      { class: around && first + n === line && 'culprit' },
      h('span.number', null, first + n),
      h('code', null, text.slice(indent)),
    ),
  );
  return code.length > 0 && h('div.code', null, code);
}

function frameView(frame: Frame, place: OriginalPlace | undefined, around: number): View {
  const { line, column } = place ?? frame;
  const file = place
    ? place.source.replace(/^(\w+:\/\/[^/]*\/)?(\.\.?\/)*/, '')
    : baseName(frame.url) || frame.url;
  return h(
    'div.frame',
    { title: `${frame.url}:${frame.line}:${frame.column}` },
    h('span.place', { class: place && 'resolved' }, `${file}:${line}:${column}`),
    frame.name && [' ', h('span.key', null, `in ${frame.name}`)],
    place && excerpt(place, around),
  );
}

/** A stack's frames, resolved where there is a map. Lines that `headline` holds are left out. */
export function stackView(stack: string, maps: SourceMaps, headline = ''): Child {
  const lines = stack.split('\n').filter((text) => text.trim() && !headline.includes(text));
  const frames = lines.slice(0, MAX_STACK_LINES).map(parseFrame);
  const places = frames.map((frame) => frame && maps.resolve(frame));
  const firstResolved = places.findIndex(Boolean);
  const views = frames.map((frame, n) => {
    if (!frame) return h('div.frame.key', null, lines[n]!.trim());
    // A map has no names for functions, but has the name that the next frame called this one by.
    const name = places[n] ? (places[n + 1]?.name ?? '') : frame.name;
    return frameView({ ...frame, name }, places[n], n === firstResolved ? LINES_AROUND : 0);
  });
  if (lines.length > MAX_STACK_LINES) {
    views.push(h('div.frame.key', null, `${lines.length - MAX_STACK_LINES} more lines`));
  }
  return views.length > 0 && h('div.stack', null, views);
}

/** Asks for the source map of the stack's first script, unless one already resolves a frame. */
export function sourceMapHint(stack: string, maps: SourceMaps): Child {
  const frames = stack.split('\n', MAX_STACK_LINES).flatMap((text) => parseFrame(text) ?? []);
  const script = frames.map(({ url }) => baseName(url)).find((name) => /\.[cm]?js$/.test(name));
  if (!script || frames.some((frame) => maps.resolve(frame))) return;
  return h(
    'p.hint',
    null,
    maps.isEmpty ? 'Minified? Drop ' : 'No source map fits this stack. Drop ',
    h('code', null, `${script}.map`),
    ' here, or ',
    h('button.link', { onclick: chooseFiles }, 'choose source maps.'),
  );
}

/** A thrown value with its stack and own fields, then the errors it gathers, then its causes. */
export function errorChain(thrown: unknown, maps: SourceMaps): Child {
  let errorsLeft = MAX_ERRORS;

  function link(error: unknown, caption?: string): Child {
    if (--errorsLeft < 0)
      return errorsLeft === -1 && h('p.hint', null, 'Copy the record to see the rest.');
    const label = caption && h('h4', null, caption);
    if (!isObject(error) || (error.name ?? error.message ?? error.stack) === undefined) {
      return h('div.thrown-value', null, label, valueTree(error));
    }
    const { name, message, stack, cause, errors, ...fields } = error;
    const headline = errorHeadline({ name: name ?? '', message });
    const members = Array.isArray(errors) ? (errors as unknown[]) : [];
    if (errors !== undefined && errors !== members) fields.errors = errors;
    if (stack !== undefined && typeof stack !== 'string') fields.stack = stack;
    return [
      h(
        'div.thrown-value',
        null,
        label,
        h('p.headline', null, headline),
        Object.keys(fields).length > 0 && valueTree(fields),
        typeof stack === 'string' && [
          stackView(stack, maps, headline),
          !caption && sourceMapHint(stack, maps),
        ],
      ),
      members.map((member, n) => link(member, `Error ${n + 1} of ${members.length}`)),
      cause !== undefined && link(cause, 'Caused by'),
    ];
  }

  return link(thrown);
}
