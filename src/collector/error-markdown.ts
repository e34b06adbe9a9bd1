import type { ErrorGroup } from '../protocol/collector-api.js';
import { describeStack } from '../reading/stacks/resolve-stack.js';
import { codeAround } from '../reading/stacks/source-code.js';
import type { Resolver, StackLine } from '../reading/stacks/stack-lines.js';
import { RecordTable, recordOf } from '../reading/view/record-table.js';
import { stepsBefore } from '../reading/view/steps.js';
import type { LogRecord } from '../record/record.js';
import { describeCounts, describeFrame } from './occurrences.js';
import { oneLine } from './one-line.js';
import { harmless } from '../layouts/harmless.js';

const MAX_LINE_CHARS = 300;
const MAX_FRAMES = 50;
/** This many of the app's own frames come with their code. */
const MAX_CODE_FRAMES = 3;
const LINES_AROUND = 3;

/** More backticks than any run within the text, so that logged text can't leave its place. */
function fenceFor(text: string, least: number): string {
  const runs = (text.match(/`+/g) ?? []).map(({ length }) => length + 1);
  return '`'.repeat(Math.max(least, ...runs));
}

function code(logged: string): string {
  const text = oneLine(logged, MAX_LINE_CHARS) || '?';
  const fence = fenceFor(text, 1);
  return fence.length > 1 ? `${fence} ${text} ${fence}` : fence + text + fence;
}

function codeBlock(lines: string[]): string {
  const text = harmless(lines.join('\n'));
  const fence = fenceFor(text, 3);
  return `${fence}text\n${text}\n${fence}`;
}

function stackSection(heading: string, frames: StackLine[]): string[] {
  const lines = frames
    .slice(0, MAX_FRAMES)
    .map((frame) => `at ${oneLine(describeFrame(frame), MAX_LINE_CHARS)}`);
  return lines.length ? [`## ${heading}`, codeBlock(lines)] : [];
}

function codeSection(frames: StackLine[]): string[] {
  const ownFrames = frames.filter(({ own, place }) => own && place?.sourceLines);
  const parts = ownFrames.slice(0, MAX_CODE_FRAMES).flatMap((frame) => {
    const lines = frame.place ? codeAround(frame.place, LINES_AROUND) : [];
    const width = `${lines.at(-1)?.line}`.length;
    const numbered = lines.map(({ line, text }) =>
      `${line === frame.place?.line ? '>' : ' '} ${`${line}`.padStart(width)} | ${text}`.trimEnd(),
    );
    return [code(describeFrame(frame)), codeBlock(numbered)];
  });
  return parts.length ? ['## Code', ...parts] : [];
}

function stepsSection(records: readonly LogRecord[]): string[] {
  const table = new RecordTable();
  for (const record of records) table.addRecord(record, JSON.stringify(record));
  const error = table.rows.at(-1);
  if (!error) return [];
  const steps = stepsBefore(table.rows, error).map((row, index) => {
    const seconds = (Math.max(error.time - row.time, 0) / 1000).toFixed(1);
    return `${index + 1}. ${code(recordOf(row).message)}, ${seconds} s before`;
  });
  return steps.length ? ['## Steps that led here', steps.join('\n')] : [];
}

/**
 * A kind of error as Markdown, for a ticket. `records` end with its latest one. Logged text is
 * always code, so it can't mention anyone, link or format.
 */
export function errorMarkdown(
  kind: ErrorGroup,
  records: readonly LogRecord[],
  maps: Resolver | undefined,
  link: string | undefined,
): string {
  const record = records.at(-1);
  const { frames = [], componentStack = [] } = record ? describeStack(record, maps) : {};
  const facts = Object.entries({
    State: kind.state,
    Happened: describeCounts(kind),
    'First seen': kind.first,
    'Last seen': kind.last,
    App: kind.app && code(kind.app),
    Releases: kind.versions.map(code).join(', '),
    Browser: record?.browser && code(`${record.browser}`),
    Session: kind.example.session && code(kind.example.session),
    Id: link ? `[${kind.id}](${link})` : kind.id,
  }).flatMap(([name, value]) => (value ? `- **${name}:** ${value}` : []));
  const parts = [
    `# ${code(kind.name ? `${kind.name}: ${kind.message}` : kind.message)}`,
    facts.join('\n'),
    ...stackSection('Stack', frames),
    ...codeSection(frames),
    ...stackSection('Components', componentStack),
    ...stepsSection(records),
  ];
  return `${parts.join('\n\n')}\n`;
}
