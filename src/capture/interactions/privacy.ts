// Which text of the page may be logged. What the user typed never may.

const MASK_ATTRIBUTE = 'data-logspool-mask';
const FIELD =
  'input,textarea,select,output,[role=textbox],[role=searchbox],[role=spinbutton],[role=combobox]';

/** The element and those around it, through shadow roots and slots. */
export function ancestryOf(element: Element): Element[] {
  const { assignedSlot, parentElement, parentNode } = element;
  const parent = assignedSlot ?? parentElement ?? (parentNode as ShadowRoot | null)?.host;
  return parent?.nodeType ? [element, ...ancestryOf(parent)] : [element];
}

/** Whether the user can type into the element. */
export function isField(element: Element): boolean {
  const { isContentEditable, editContext } = element as HTMLElement & { editContext?: object };
  return isContentEditable || !!editContext || element.matches(FIELD);
}

export function isMasked(element: Element): boolean {
  return element.hasAttribute(MASK_ATTRIBUTE);
}

/** Whether the text inside the element is not to be read. */
export function hidesText(element: Element): boolean {
  return isField(element) || isMasked(element);
}

/** An id or a name may be made from data, as in `button#key-7`. */
export function maskSelector(selector: string): string {
  return selector.replace(/[#.=][^>]*/g, (name) => name.replace(/[^#=]*@[^\]]*|\d+/g, '*'));
}
