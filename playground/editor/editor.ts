import { configureLog4j } from 'logspool/log4j';
import { button, element } from '../dom.js';
import { EXAMPLES } from './examples.js';
import { markedLines, OPTIONS, type Problem, problemsOf, selectLine } from './problems.js';

interface Listeners {
  /** The text is in force. */
  onApplied(): void;
  /** Is asked to bring the page's own configuration back. */
  onReset(): void;
}

/** A longer list would be no help. */
const MAX_LISTED_PROBLEMS = 50;

/** An editor for log4j files that checks each keystroke. */
export function mountEditor(parent: HTMLElement, { onApplied, onReset }: Listeners): void {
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
  const reset = button("Restore the playground's own");
  const apply = button('Apply', { className: 'primary', title: 'Ctrl+Enter' });
  /** Each example keeps its edits while another is shown. */
  const drafts = { ...EXAMPLES };
  let applied: string | undefined;

  function listed({ line, message, kind }: Problem): HTMLElement {
    const label = `${kind === 'error' ? 'Error' : 'Warning'}${line ? `, line ${line}` : ''}`;
    const link = element('button', { type: 'button' }, element('b', {}, label), ` ${message}`);
    link.onclick = () => {
      selectLine(input, line ?? 1);
      marks.children[(line ?? 1) - 1]?.scrollIntoView({ block: 'nearest' });
    };
    return element('li', { className: kind }, link);
  }

  function refresh(): void {
    const text = input.value;
    drafts[examples.value] = text;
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
    applied = input.value;
    configureLog4j(applied, OPTIONS);
    refresh();
    onApplied();
  };
  reset.onclick = () => {
    applied = undefined;
    onReset();
    refresh();
  };
  examples.onchange = () => {
    input.value = drafts[examples.value] ?? '';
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
