import { selectorOf } from '../../values/describers/dom-node.js';
import { INPUT_BUTTON, nameOf } from './name-of.js';
import { ancestryOf, hidesText, isField, isMasked, maskSelector } from './privacy.js';

const MAX_NAME_CHARS = 60;
const CONTROL =
  'button,a[href],summary,label,[role=button],[role=link],[role=tab],[role=switch],' +
  '[role=checkbox],[role=radio],[role^=menuitem]';
/** These can be used, but their text is data: a suggestion repeats what was typed. */
const CHOICE = '[role=option],[role=treeitem]';
/** Presses on a keypad in the page would spell out what is entered: `a`, `7`, `7 PQRS`. */
const KEYPAD_KEY = /^(\p{L}|\p{N}[ ,(]*((\p{Lu}[ ,]*){0,4}|\p{Ll}{3,4})\)?)$/u;
/** A word that may be a mail address, or a part of a number such as a card's or a PIN. */
const PRIVATE_WORD = /[@\p{N}]/u;

/** The field or control that was used, of which `touched` may be only a part. */
export function usedElement(touched: Element): Element {
  const ancestry = ancestryOf(touched);
  // All that is inside an editor is the user's own, its links included.
  const editor = ancestry.findLast((element) => (element as HTMLElement).isContentEditable);
  return (
    editor ??
    ancestry.find((element) => isField(element) || element.matches(`${CONTROL},${CHOICE}`)) ??
    touched
  );
}

function kindOf(element: Element): string {
  if (element.matches(INPUT_BUTTON)) return 'button';
  if (element.matches('input[type=checkbox],input[type=radio]')) {
    return (element as HTMLInputElement).type;
  }
  return element.getAttribute('role') ?? (element.localName === 'a' ? 'link' : element.localName);
}

function withoutPrivateWords(name: string): string {
  const words = name.split(' ').map((word) => (PRIVATE_WORD.test(word) ? '*' : word));
  return words.join(' ').replace(/\*( \*)+/g, '*');
}

/** An element as a person knows it, `button 'Pay now'`, or failing that as in CSS, `button#pay`. */
export function describeTarget(element: Element, maskText: (text: string) => string): string {
  const [, ...around] = ancestryOf(element);
  const isSuggestion = [element, ...around].some((one) => one.matches('[role=option]'));
  const isPrivate = isSuggestion || isMasked(element) || around.some(hidesText);
  const isControl = element.matches(CONTROL);
  // The text of anything else is content, which may well be the user's.
  const hasName = isControl || isField(element) || element.localName === 'form';
  const name = hasName && !isPrivate ? nameOf(element, isControl) : '';
  if (KEYPAD_KEY.test(name)) return kindOf(element);
  if (!name) return maskSelector(selectorOf(element));
  const masked = withoutPrivateWords(maskText(name));
  const short = masked.length > MAX_NAME_CHARS ? `${masked.slice(0, MAX_NAME_CHARS)}…` : masked;
  return `${kindOf(element)} '${short}'`;
}
