import { ancestryOf, hidesText, isField } from './privacy.js';

/** A control may be a whole card, of which the first words are enough. */
const MAX_VISITED_NODES = 100;

/** An `input` whose value is its caption. */
export const INPUT_BUTTON = 'input[type=submit],input[type=button],input[type=reset]';

/** The nodes that are shown inside an element. */
function shownIn(element: Element): Iterable<Node> {
  const assigned = (element as HTMLSlotElement).assignedNodes?.();
  return assigned?.length ? assigned : (element.shadowRoot ?? element).childNodes;
}

/** The text of an element, without that of the fields and masked regions in it. */
function textOf(root: Element | null): string {
  if (!root || ancestryOf(root).some(hidesText)) return '';
  let nodesLeft = MAX_VISITED_NODES;

  function read(node: Node): string {
    if (node.nodeType === node.TEXT_NODE) return node.nodeValue ?? '';
    const element = node as Element;
    const isShown = element.matches?.(':not(style,script,[hidden],[aria-hidden=true])');
    if (!isShown || hidesText(element)) return '';
    let text = element.getAttribute('aria-label') ?? element.getAttribute('alt') ?? '';
    if (text) return ` ${text} `;
    for (const child of shownIn(element)) {
      nodesLeft--;
      if (nodesLeft < 0) break;
      text += read(child);
    }
    return text;
  }
  return read(root);
}

function labelsOf(element: Element): (Element | null)[] {
  const root = element.getRootNode() as Document;
  const ids = element.getAttribute('aria-labelledby')?.split(' ');
  return (
    ids?.map((id) => root.getElementById(id)) ?? [...((element as HTMLInputElement).labels ?? [])]
  );
}

/** What a person would call the element, much as a screen reader does. `isCaptioned`: by its text. */
export function nameOf(element: Element, isCaptioned: boolean): string {
  const candidates = [
    element.getAttribute('aria-label'),
    labelsOf(element).map(textOf).join(' '),
    element.matches(INPUT_BUTTON) && element.getAttribute('value'),
    isCaptioned && !isField(element) && textOf(element),
    element.getAttribute('alt'),
    element.getAttribute('placeholder'),
    // A field's title often repeats a value that is too long to show.
    !isField(element) && element.getAttribute('title'),
  ];
  const names = candidates.map((name) => (name || '').replace(/\s+/g, ' ').trim());
  return names.find(Boolean) ?? '';
}
