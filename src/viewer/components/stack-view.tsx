import type { VNode } from 'preact';
import type { StackLine } from '../../reading/stacks/resolve-stack.js';
import { codeAround } from '../../reading/stacks/source-code.js';
import type { OriginalPlace } from '../../reading/stacks/source-maps.js';
import { baseName } from '../../reading/stacks/stack-frames.js';
import { classes, plural } from './format.js';

const LINES_AROUND = 3;
/** A call of the browser's own, such as `at Array.map (<anonymous>)`, names no place. */
const BUILT_IN_CALL = /\((<anonymous>|native|index \d+)\)$|\[native code\]$/;

const isForeign = ({ frame, own, text }: StackLine): boolean =>
  frame ? !own : BUILT_IN_CALL.test(text);

/** The code around a place. Its line is marked as the one that failed, or as a caller. */
function Excerpt({ place, isCulprit }: { place: OriginalPlace; isCulprit: boolean }): VNode {
  const lines = codeAround(place, LINES_AROUND);
  const indents = lines.filter(({ text }) => text.trim()).map(({ text }) => text.search(/\S/));
  const mark = isCulprit ? 'culprit' : 'caller';
  return (
    <div class="code">
      {lines.map(({ line, text }) => (
        <div key={line} class={classes('code-line', line === place.line && mark)}>
          <span class="number">{line}</span>
          <code>{text.slice(Math.min(...indents))}</code>
        </div>
      ))}
    </div>
  );
}

function FrameView({ line, isCulprit }: { line: StackLine; isCulprit: boolean }): VNode {
  const { text, frame, place, name } = line;
  if (!frame) return <div class="frame key">{text.trim()}</div>;
  const file = place?.source ?? (baseName(frame.url) || frame.url);
  const at = place ?? frame;
  const title = `${frame.url}:${frame.line}:${frame.column}`;
  const label = (
    <>
      <span class={classes('place', place && 'resolved')}>{`${file}:${at.line}:${at.column}`}</span>
      {name && (
        <>
          {' '}
          <span class="key">in {name}</span>
        </>
      )}
    </>
  );
  if (!place?.sourceLines)
    return (
      <div class="frame" title={title}>
        {label}
      </div>
    );
  return (
    <details class="frame" open={isCulprit}>
      <summary title={title}>{label}</summary>
      <Excerpt place={place} isCulprit={isCulprit} />
    </details>
  );
}

/** The packages that some frames are in, as far as their paths tell. */
function packagesOf(lines: StackLine[]): string[] {
  const paths = lines.map(({ place, frame }) => place?.source ?? frame?.url ?? '');
  const names = paths.map((path) => /.*node_modules\/((?:@[^/]+\/)?[^./][^/]*)/.exec(path)?.[1]);
  return [...new Set(names.flatMap((name) => name ?? []))];
}

/** Runs of lines that are all foreign, or none. */
function runsOf(lines: StackLine[]): StackLine[][] {
  const runs: StackLine[][] = [];
  for (const line of lines) {
    const run = runs.at(-1);
    if (run?.some((other) => isForeign(other) === isForeign(line))) run.push(line);
    else runs.push([line]);
  }
  return runs;
}

interface StackViewProps {
  lines: StackLine[];
  /** Whether the code of the app's first frame is open, and marked as what failed. */
  showsCulprit?: boolean;
}

/** A stack's frames. Those of libraries and of logspool are folded, unless there are no others. */
export function StackView({ lines, showsCulprit = true }: StackViewProps): VNode {
  const hasOwn = lines.some(({ own }) => own);
  const culprit = lines.find(({ own, place }) => place?.sourceLines && (own || !hasOwn));
  const framesOf = (run: StackLine[]): VNode[] =>
    run.map((line) => <FrameView line={line} isCulprit={showsCulprit && line === culprit} />);
  const runView = (run: StackLine[]): VNode | VNode[] => {
    if (!hasOwn || !run.every(isForeign)) return framesOf(run);
    const packages = packagesOf(run).slice(0, 3).join(', ');
    return (
      <details class="frame folded">
        <summary>
          {plural(run.length, 'frame')} {packages ? `in ${packages}` : 'outside the app'}
        </summary>
        {framesOf(run)}
      </details>
    );
  };
  return <div class="stack">{runsOf(lines).map(runView)}</div>;
}
