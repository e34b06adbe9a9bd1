import { checkLog4j, configureLog4j, Log4jError } from 'logspool/log4j';
import './config-editor.css';
import { EXAMPLES } from './config-editor.examples.js';
import { element } from './dom.js';

const OPTIONS = { reset: true, collector: '/logs', onWarning() {} };
/** Past these the page would be slow, and the list no help. */
const MAX_MARKED_LINES = 5000;
const MAX_LISTED_PROBLEMS = 50;

/** The one error that stops the text from loading, or else its warnings. */
function problemsOf(text) {
  try {
    return checkLog4j(text, OPTIONS).warnings.map((warning) => ({ ...warning, kind: 'warning' }));
  } catch (error) {
    if (!(error instanceof Log4jError)) throw error;
    return [{ line: error.line, message: error.reason, kind: 'error' }];
  }
}

/** Lies under the text area with the same text, to number the lines and mark those with problems. */
function markedLines(text, problems) {
  const lines = text.split('\n');
  if (lines.length > MAX_MARKED_LINES) return [text];
  const byLine = new Map(problems.toReversed().map((problem) => [problem.line, problem]));
  return lines.map((line, at) => {
    const problem = byLine.get(at + 1);
    const row = element('div', { className: problem?.kind ?? '' }, element('span', {}, line));
    if (problem) row.append(element('em', {}, problem.message));
    return row;
  });
}

function selectLine(input, number) {
  const lines = input.value.split('\n');
  const start = lines.slice(0, number - 1).reduce((sum, line) => sum + line.length + 1, 0);
  input.focus({ preventScroll: true });
  input.setSelectionRange(start, start + lines[number - 1].length);
}

/**
 * An editor for log4j files that checks each keystroke. `onApplied` hears that the text is in
 * force, and `onReset` is asked to bring the page's own configuration back.
 */
export function mountConfigEditor(parent, { onApplied, onReset } = {}) {
  const options = Object.keys(EXAMPLES).map((title) => element('option', {}, title));
  const examples = element('select', {}, ...options);
  const marks = element('div', { className: 'marks', ariaHidden: 'true' });
  const input = element('textarea', {
    ariaLabel: 'Configuration',
    spellcheck: false,
    autocapitalize: 'off',
    value: EXAMPLES[examples.value],
  });
  const list = element('ul', { className: 'problems' });
  const state = element('p', { role: 'status' });
  const reset = element('button', { type: 'button' }, "Restore the playground's own");
  const apply = element(
    'button',
    { type: 'button', className: 'primary', title: 'Ctrl+Enter' },
    'Apply',
  );
  /** Each example keeps its edits while another is shown. */
  const drafts = { ...EXAMPLES };
  let applied;

  function listed({ line, message, kind }) {
    const label = `${kind === 'error' ? 'Error' : 'Warning'}${line ? `, line ${line}` : ''}`;
    const link = element('button', { type: 'button' }, element('b', {}, label), ` ${message}`);
    link.onclick = () => {
      selectLine(input, line ?? 1);
      marks.children[(line ?? 1) - 1]?.scrollIntoView({ block: 'nearest' });
    };
    return element('li', { className: kind }, link);
  }

  function refresh() {
    const text = (drafts[examples.value] = input.value);
    const problems = problemsOf(text);
    const isBroken = problems[0]?.kind === 'error';
    const warnings = `${problems.length || 'No'} warning${problems.length === 1 ? '' : 's'}`;
    marks.replaceChildren(...markedLines(text, problems));
    list.replaceChildren(...problems.slice(0, MAX_LISTED_PROBLEMS).map(listed));
    input.ariaInvalid = `${isBroken}`;
    apply.disabled = isBroken;
    state.className = text === applied ? 'applied' : '';
    state.textContent = isBroken
      ? 'This cannot be applied. Logging goes on as it was.'
      : `${text === applied ? 'In force' : 'Not applied yet'}. ${warnings}.`;
  }

  apply.onclick = () => {
    const result = configureLog4j((applied = input.value), OPTIONS);
    refresh();
    onApplied?.(result);
  };
  reset.onclick = () => {
    applied = undefined;
    onReset?.();
    refresh();
  };
  examples.onchange = () => {
    input.value = drafts[examples.value];
    refresh();
  };
  input.oninput = refresh;
  input.onkeydown = ({ key, ctrlKey, metaKey }) => {
    if (key === 'Enter' && (ctrlKey || metaKey)) apply.click();
  };

  parent.classList.add('config-editor');
  parent.replaceChildren(
    element(
      'label',
      {},
      'Start from ',
      examples,
      element('span', {}, 'or paste a file of your own.'),
    ),
    element('div', { className: 'sheet' }, element('div', {}, marks, input)),
    list,
    element('footer', {}, state, reset, apply),
  );
  refresh();
}
