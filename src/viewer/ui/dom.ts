// Describes elements and brings the page up to date with the description. Text only ever becomes
// text nodes, and styles are set through the CSSOM, so no CSP or Trusted Types rule is in the way.

type Props = Record<string, unknown>;

/** An element's description. A view that is handed over again, the same object, is skipped. */
export interface View {
  selector: string;
  props: Props;
  children: Child[];
}

export type Child = View | Node | string | number | boolean | null | undefined | Child[];

const SVG_TAGS = /^(svg|path)$/;
const drawn = new WeakMap<Node, View>();
const keys = new WeakMap<Node, unknown>();

/** `h('button.big', { onclick }, 'Go')`. `key` tells siblings apart, and `class` adds classes. */
export function h(selector: string, props?: Props | null, ...children: Child[]): View {
  return { selector, props: props ?? {}, children };
}

function create({ selector }: View): Element {
  const [tag = '', ...classes] = selector.split('.');
  const element = SVG_TAGS.test(tag)
    ? document.createElementNS('http://www.w3.org/2000/svg', tag)
    : document.createElement(tag);
  if (classes.length) element.classList.add(...classes);
  return element;
}

function setProp(element: HTMLElement, selector: string, name: string, value: unknown): void {
  if (name === 'style') element.style.cssText = (value as string | undefined) ?? '';
  else if (name === 'value' || name.startsWith('on')) {
    // Setting a field to the value that it has would wipe a date that is half typed.
    if (Reflect.get(element, name) !== value) Reflect.set(element, name, value ?? null);
  } else if (name === 'class') {
    element.setAttribute(name, [...selector.split('.').slice(1), value || ''].join(' '));
  } else if (value == null || (value === false && !name.startsWith('aria-'))) {
    element.removeAttribute(name);
  } else if (name !== 'key') element.setAttribute(name, String(value));
}

function update(element: HTMLElement, view: View): void {
  const before = drawn.get(element);
  if (before === view) return;
  drawn.set(element, view);
  for (const name in { ...before?.props, ...view.props }) {
    const value = view.props[name];
    if (value !== before?.props[name]) setProp(element, view.selector, name, value);
  }
  patch(element, view.children);
}

/** Makes `children` the content of `parent`. Elements that stay keep their focus and scroll. */
export function patch(parent: Node, children: Child[]): void {
  const wanted = new Map<unknown, View | Node | string | number>();
  const counts = new Map<string, number>();
  const collect = (child: Child): void => {
    if (Array.isArray(child)) return child.forEach(collect);
    if (child == null || typeof child === 'boolean' || child === '') return;
    if (child instanceof Node) return void wanted.set(child, child);
    const kind = typeof child === 'object' ? `${child.selector} ${child.props.key ?? ''}` : '';
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    wanted.set(`${counts.get(kind)} ${kind}`, child);
  };
  collect(children);

  const kept = new Map<unknown, Node>();
  for (const node of [...parent.childNodes]) {
    if (wanted.has(keys.get(node))) kept.set(keys.get(node), node);
    else node.remove();
  }
  let next = parent.firstChild;
  for (const [key, child] of wanted) {
    let node = kept.get(key);
    if (child instanceof Node) node = child;
    else if (typeof child === 'object') update((node ??= create(child)) as HTMLElement, child);
    else if ((node ??= new Text()).nodeValue !== `${child}`) node.nodeValue = `${child}`;
    keys.set(node, key);
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
}
