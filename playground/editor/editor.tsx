import type { VNode } from 'preact';
import { useMemo, useRef } from 'preact/hooks';
import { drafts, log4jText } from '../state.js';
import { EXAMPLES } from './examples.js';
import { type Problem, problemsOf, ships } from './log4j.js';

/** A longer list would be no help. */
const MAX_LISTED_PROBLEMS = 50;
/** Past this the page would be slow. */
const MAX_MARKED_LINES = 5000;

/** They lie under the text area with the same text, to number the lines and mark the problems. */
function markedLines(text: string, problems: Problem[]): VNode[] | string {
  const lines = text.split('\n');
  if (lines.length > MAX_MARKED_LINES) return text;
  const firstOfLine = new Map([...problems].reverse().map((problem) => [problem.line, problem]));
  return lines.map((line, index) => {
    const problem = firstOfLine.get(index + 1);
    return (
      <div class={problem?.kind}>
        <span>{line}</span>
        {problem && <em>{problem.message}</em>}
      </div>
    );
  });
}

function selectLine(input: HTMLTextAreaElement | null, number: number): void {
  if (!input) return;
  const lines = input.value.split('\n');
  const start = lines.slice(0, number - 1).reduce((sum, line) => sum + line.length + 1, 0);
  input.focus({ preventScroll: true });
  input.setSelectionRange(start, start + (lines[number - 1]?.length ?? 0));
  input.previousElementSibling?.children[number - 1]?.scrollIntoView({ block: 'nearest' });
}

function check(text: string) {
  const problems = problemsOf(text);
  const isBroken = problems[0]?.kind === 'error';
  const warnings = `${problems.length || 'No'} warning${problems.length === 1 ? '' : 's'}.`;
  const isLocal = !isBroken && !ships(text);
  const verdict = isLocal ? `${warnings} It ships nothing to the collector.` : warnings;
  return { problems, isBroken, verdict, marks: markedLines(text, problems) };
}

/** An editor for log4j files that checks each keystroke. Each example keeps its edits. */
export function Editor(): VNode {
  const { shown, texts } = drafts.get();
  const text = texts[shown] ?? EXAMPLES[shown] ?? '';
  const { problems, isBroken, verdict, marks } = useMemo(() => check(text), [text]);
  const isApplied = text === log4jText.get();
  const input = useRef<HTMLTextAreaElement>(null);
  const apply = (): unknown => isBroken || log4jText.set(text);
  return (
    <div class="config-editor">
      <label>
        Start from
        <select
          value={shown}
          onChange={({ currentTarget }) => drafts.set({ shown: currentTarget.value, texts })}
        >
          {Object.keys(EXAMPLES).map((title) => (
            <option value={title}>{title}</option>
          ))}
        </select>
        <span>or paste a file of your own.</span>
      </label>
      <div class="sheet">
        <div>
          <div class="marks" aria-hidden="true">
            {marks}
          </div>
          <textarea
            ref={input}
            aria-label="Configuration"
            aria-invalid={isBroken}
            spellcheck={false}
            autocapitalize="off"
            value={text}
            onInput={({ currentTarget: { value } }) =>
              drafts.set({ shown, texts: { ...texts, [shown]: value } })
            }
            onKeyDown={({ key, ctrlKey, metaKey }) =>
              key === 'Enter' && (ctrlKey || metaKey) && apply()
            }
          />
        </div>
      </div>
      <ul class="problems">
        {problems.slice(0, MAX_LISTED_PROBLEMS).map(({ kind, line, message }) => (
          <li class={kind}>
            <button type="button" onClick={() => selectLine(input.current, line ?? 1)}>
              <b>
                {kind === 'error' ? 'Error' : 'Warning'}
                {line ? `, line ${line}` : ''}
              </b>{' '}
              {message}
            </button>
          </li>
        ))}
      </ul>
      <footer>
        <p role="status" class={isApplied ? 'applied' : undefined}>
          {isBroken
            ? 'This cannot be applied. Logging goes on as it was.'
            : `${isApplied ? 'In force' : 'Not applied yet'}. ${verdict}`}
        </p>
        <button type="button" onClick={() => log4jText.set(null)}>
          Restore the playground's own
        </button>
        <button
          type="button"
          class="primary"
          title="Ctrl+Enter"
          disabled={isBroken}
          onClick={apply}
        >
          Apply
        </button>
      </footer>
    </div>
  );
}
