type Tag = keyof HTMLElementTagNameMap;
type Properties<Name extends Tag> = Partial<HTMLElementTagNameMap[Name]>;

const SVG = 'http://www.w3.org/2000/svg';
const TOAST_MS = 6000;
let toastTimer: number | undefined;

/** An element of index.html. Name its class to get more than an `HTMLElement`. */
export function byId(id: string): HTMLElement;
export function byId<Found extends HTMLElement>(id: string, type: new () => Found): Found;
export function byId(id: string, type = HTMLElement): HTMLElement {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new Error(`index.html has no ${type.name} with the id "${id}"`);
}

/** Makes an element. Children that are strings stay text. */
export function element<Name extends Tag>(
  tag: Name,
  properties: Properties<Name> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Name] {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/** A button that submits no form. */
export function button(text: string, properties: Properties<'button'> = {}): HTMLButtonElement {
  return element('button', { type: 'button', ...properties }, text);
}

/** One of the drawings in index.html. */
export function drawing(id: string): SVGElement {
  const use = document.createElementNS(SVG, 'use');
  use.setAttribute('href', `#${id}`);
  const svg = document.createElementNS(SVG, 'svg');
  svg.setAttribute('aria-hidden', 'true');
  svg.append(use);
  return svg;
}

/** Says something for a few seconds, to screen readers too. */
export function toast(text: string): void {
  byId('toast').textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId('toast').replaceChildren(), TOAST_MS);
}
