import {
  resolveLines,
  type Resolver,
  type StackLine,
} from '../../../reading/stacks/resolve-stack.js';
import type { OriginalPlace } from '../../../reading/stacks/source-maps.js';
import { baseName } from '../../../reading/stacks/stack-frames.js';
import { hint } from '../../dom/controls.js';
import { type Child, h, type View } from '../../dom/view.js';
import { chooseFiles } from '../parts/choose-files.js';

const MAX_STACK_LINES = 200;
const LINES_AROUND = 3;
const MAX_CODE_CHARS = 300;

/** What the stacks of one record are read with. */
export interface StackContext {
  resolver: Resolver;
  /** Maps are on their way, so it is too early to ask the reader for them. */
  isLoading(): boolean;
  /** The release whose maps the collector would give, where the records come from one. */
  collectorRelease?: string;
}

/** A stack, and what its error says. Lines that `headline` holds are left out. */
export interface Stack {
  text: string;
  headline?: string;
  debugIds?: unknown;
  /** It is the record's first, so it may ask for a source map. */
  isMain: boolean;
}

/** The code around a place. Its line is marked as the one that failed, or as a caller. */
function excerpt({ sourceLines = [], line }: OriginalPlace, mark: 'culprit' | 'caller'): View {
  const first = Math.max(1, line - LINES_AROUND);
  const lines = sourceLines
    .slice(first - 1, line + LINES_AROUND)
    .map((text) => text.slice(0, MAX_CODE_CHARS));
  const indent = Math.min(...lines.filter((text) => text.trim()).map((text) => text.search(/\S/)));
  const code = lines.map((text, n) =>
    h(
      'div.code-line',
      { class: first + n === line && mark },
      h('span.number', null, first + n),
      h('code', null, text.slice(indent)),
    ),
  );
  return h('div.code', null, code);
}

function frameView({ text, frame, place, name }: StackLine, isCulprit: boolean): View {
  if (!frame) return h('div.frame.key', null, text.trim());
  const { line, column } = place ?? frame;
  const file = place?.source ?? (baseName(frame.url) || frame.url);
  const title = `${frame.url}:${frame.line}:${frame.column}`;
  const label = [
    h('span.place', { class: place && 'resolved' }, `${file}:${line}:${column}`),
    name && [' ', h('span.key', null, `in ${name}`)],
  ];
  if (!place?.sourceLines) return h('div.frame', { title }, label);
  const code = excerpt(place, isCulprit ? 'culprit' : 'caller');
  return h('details.frame', { open: isCulprit }, h('summary', { title }, label), code);
}

/** Asks for the source map of the stack's first script, unless one already resolves a frame. */
function mapHint(lines: StackLine[], { isLoading, collectorRelease }: StackContext): Child {
  const names = lines.map(({ frame }) => baseName(frame?.url ?? ''));
  const script = names.find((name) => /\.[cm]?js$/.test(name));
  if (!script || lines.some(({ place }) => place)) return undefined;
  if (isLoading()) return hint('Looking for source maps…');
  return hint(
    'No source map fits this stack. ',
    collectorRelease !== undefined && [
      'Give the collector this release’s with ',
      h('code', null, `logspool maps DIR --version ${collectorRelease}`),
      '. ',
    ],
    'Drop ',
    h('code', null, `${script}.map`),
    ' here, or ',
    h('button.link', { onclick: chooseFiles('instead') }, 'choose source maps.'),
  );
}

/** A stack's frames, resolved where there is a map. A resolved frame opens to show its code. */
export function stackView(
  { text, headline = '', debugIds, isMain }: Stack,
  context: StackContext,
): Child {
  const texts = text.split('\n').filter((line) => line.trim() && !headline.includes(line));
  const lines = resolveLines(texts.slice(0, MAX_STACK_LINES), context.resolver, debugIds);
  const withCode = lines.filter(({ place }) => place?.sourceLines);
  const culprit =
    withCode.find(({ place }) => !place?.source.includes('node_modules/')) ?? withCode[0];
  const unlisted = texts.length - lines.length;
  return (
    lines.length > 0 && [
      h(
        'div.stack',
        null,
        lines.map((line) => frameView(line, line === culprit)),
        unlisted > 0 && h('div.frame.key', null, `${unlisted} more lines`),
      ),
      isMain && mapHint(lines, context),
    ]
  );
}
