import { selectorOf } from '../../values/describers/dom-node.js';
import { INPUT_BUTTON, nameOf } from './name-of.js';
import { ancestryOf, isField, isMasked } from './privacy.js';
import type { TypedText } from './typed-text.js';

const MAX_NAME_CHARS = 60;
const CONTROL =
  'button,a[href],summary,label,[role=button],[role=link],[role=tab],[role=option],[role=switch],' +
  '[role=checkbox],[role=radio],[role=treeitem],[role^=menuitem]';
/** Presses on a keypad in the page would spell out what is entered. */
const KEYPAD_KEY = /^[\p{L}\p{N}]$/u;

/** What decides how much of a name may be told. */
export interface Discretion {
  typed: TypedText;
  maskText(text: string): string;
}

const looksClickable = (element: Element): boolean =>
  getComputedStyle(element).cursor === 'pointer';

/** The field or control that was used, of which `touched` may be only a part. */
export function usedElement(touched: Element): Element {
  const ancestry = ancestryOf(touched);
  // All that is inside an editor is the user's own, its links included.
  const editor = ancestry.findLast((element) => (element as HTMLElement).isContentEditable);
  return (
    editor ?? ancestry.find((element) => isField(element) || element.matches(CONTROL)) ?? touched
  );
}

function kindOf(element: Element): string {
  if (element.matches(INPUT_BUTTON)) return 'button';
  if (element.matches('input[type=checkbox],input[type=radio]')) {
    return (element as HTMLInputElement).type;
  }
  return element.getAttribute('role') ?? (element.localName === 'a' ? 'link' : element.localName);
}

/** An element as a person knows it, `button 'Pay now'`, or failing that as in CSS, `button#pay`. */
export function describeTarget(element: Element, { typed, maskText }: Discretion): string {
  const [, ...around] = ancestryOf(element);
  const isPrivate = isMasked(element) || around.some((outer) => isMasked(outer) || isField(outer));
  // The text of anything but a control is content, which may well be the user's.
  const name = isPrivate
    ? ''
    : nameOf(element, element.matches(CONTROL) || looksClickable(element));
  if (KEYPAD_KEY.test(name)) return kindOf(element);
  if (!name || typed.isIn(name)) return selectorOf(element);
  const masked = maskText(name);
  const short = masked.length > MAX_NAME_CHARS ? `${masked.slice(0, MAX_NAME_CHARS)}…` : masked;
  return `${kindOf(element)} '${short}'`;
}
