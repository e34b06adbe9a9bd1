// Brings the page up to date with a description. Text only ever becomes text nodes, and styles are
// set through the CSSOM, so no CSP or Trusted Types rule is in the way.
import type { Child, View } from './view.js';

type Drawable = View | Node | string;

const SVG_TAGS = /^(svg|path)$/;
const drawn = new WeakMap<Node, View>();
const keys = new WeakMap<Node, unknown>();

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
  // The children come first, since a select's value must be among its options.
  patch(element, view.children);
  for (const name in { ...before?.props, ...view.props }) {
    const value = view.props[name];
    if (value !== before?.props[name]) setProp(element, view.selector, name, value);
  }
}

/** The children that draw something, each under a key that it also had at the last drawing. */
function keyed(children: Child[]): Map<unknown, Drawable> {
  const wanted = new Map<unknown, Drawable>();
  const counts = new Map<string, number>();
  function collect(child: Child): void {
    if (child == null || typeof child === 'boolean' || child === '') return;
    if (Array.isArray(child)) child.forEach(collect);
    else if (child instanceof Node) wanted.set(child, child);
    else {
      const kind = typeof child === 'object' ? `${child.selector} ${child.props.key ?? ''}` : '';
      const ordinal = (counts.get(kind) ?? 0) + 1;
      counts.set(kind, ordinal);
      wanted.set(`${ordinal} ${kind}`, typeof child === 'number' ? String(child) : child);
    }
  }
  collect(children);
  return wanted;
}

function nodeFor(child: Drawable, kept: Node | undefined): Node {
  if (child instanceof Node) return child;
  const node = kept ?? (typeof child === 'string' ? new Text() : create(child));
  if (typeof child !== 'string') update(node as HTMLElement, child);
  else if (node.nodeValue !== child) node.nodeValue = child;
  return node;
}

/** Makes `children` the content of `parent`. Elements that stay keep their focus and scroll. */
export function patch(parent: Node, children: Child[]): void {
  const wanted = keyed(children);
  const kept = new Map<unknown, Node>();
  for (const node of [...parent.childNodes]) {
    if (wanted.has(keys.get(node))) kept.set(keys.get(node), node);
    else node.remove();
  }
  let next = parent.firstChild;
  for (const [key, child] of wanted) {
    const node = nodeFor(child, kept.get(key));
    keys.set(node, key);
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  }
}
