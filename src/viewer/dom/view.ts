/** Attributes and `on…` handlers. `key` tells siblings apart, and `class` adds to the selector's. */
export type Props = Record<string, unknown>;

/** An element's description. A view that is handed over again, the same object, is skipped. */
export interface View {
  selector: string;
  props: Props;
  children: Child[];
}

/** Booleans, null, undefined and empty text draw nothing. */
export type Child = View | Node | string | number | boolean | null | undefined | Child[];

/** Describes an element: `h('button.big', { onclick }, 'Go')`. */
export function h(selector: string, props?: Props | null, ...children: Child[]): View {
  return { selector, props: props ?? {}, children };
}

/** The text of the field that an event comes from. */
export function valueOf({ target }: Event): string {
  return (target as HTMLInputElement).value;
}
