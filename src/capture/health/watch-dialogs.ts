// A dialog stops the page while it waits for the user, and so does that of any frame of its origin.
import { attempt } from '../../platform/attempt.js';
import type { Hooks } from '../install.js';

const DIALOGS = ['alert', 'confirm', 'prompt', 'print'] as const;
const MAX_MUTATIONS = 200;

type Dialog = (typeof DIALOGS)[number];

/** The window and all frames in it, of any origin. */
function windowsIn(view: Window): Window[] {
  const frames: Window[] = [];
  // Not by `length`, which a script may have taken for its own. Another origin's throws at the end.
  while (attempt(() => view[frames.length])) frames.push(view[frames.length] as Window);
  return [view, ...frames.flatMap(windowsIn)];
}

/** Calls `before` and `after` around each dialog. Gives the way to look for new frames. */
export function watchDialogs(hooks: Hooks, before: () => void, after: () => void): () => void {
  const { listen, signal } = hooks;
  const originals = new WeakMap<object, unknown>();
  /** By their documents, since a frame keeps its window's proxy when it navigates. */
  let wrapped = new WeakSet<Document>();

  const handler: ProxyHandler<() => unknown> = {
    apply(...call) {
      if (!signal.aborted) attempt(before);
      try {
        return Reflect.apply(...call);
      } finally {
        if (!signal.aborted) attempt(after);
      }
    },
  };

  function wrapIn(view: Window): void {
    if (signal.aborted || wrapped.has(view.document)) return;
    wrapped.add(view.document);
    for (const name of DIALOGS) {
      if (originals.has(view[name])) continue;
      const proxy = new Proxy(view[name], handler);
      originals.set(proxy, view[name]);
      view[name] = proxy as never;
    }
  }

  function unwrapIn(view: Window): void {
    const restore = (name: Dialog): unknown => originals.get(view[name]) ?? view[name];
    for (const name of DIALOGS) view[name] = restore(name) as never;
  }

  /** A window of another origin throws. */
  function forEachWindow(action: (view: Window) => void): void {
    for (const view of new Set([window, ...windowsIn(top ?? window)])) attempt(() => action(view));
  }

  const wrapAll = (): void => forEachWindow(wrapIn);
  function unwrapAll(): void {
    forEachWindow(unwrapIn);
    wrapped = new WeakSet();
  }

  // To print, an app adds a frame and calls its `print` at once.
  const { prototype } = HTMLIFrameElement;
  const contentWindow = Object.getOwnPropertyDescriptor(prototype, 'contentWindow');
  function getWrappedWindow(this: HTMLIFrameElement): Window | null {
    const view = contentWindow?.get?.call(this) as Window | null;
    if (view) attempt(() => wrapIn(view));
    return view;
  }
  Reflect.defineProperty(prototype, 'contentWindow', { get: getWrappedWindow });

  // A new frame's first document keeps the window that it has now, so its first script is covered.
  let frameCount = window.length;
  const observer = new MutationObserver(({ length }) => {
    // Being observed makes each change of the DOM slower, so a busy page is left until the next look.
    if (length > MAX_MUTATIONS) observer.disconnect();
    if (window.length !== frameCount) wrapAll();
    frameCount = window.length;
  });

  function findFrames(): void {
    if (!signal.aborted) observer.observe(document, { childList: true, subtree: true });
    wrapAll();
  }

  listen('load', ({ target }) => (target as Element).localName === 'iframe' && wrapAll(), document);
  // A frame that goes must not leave its wrappers in the page around it.
  listen('pagehide', unwrapAll);
  signal.addEventListener('abort', () => {
    observer.disconnect();
    const { get } = Object.getOwnPropertyDescriptor(prototype, 'contentWindow') ?? {};
    if (get === getWrappedWindow)
      Reflect.defineProperty(prototype, 'contentWindow', { ...contentWindow });
    unwrapAll();
  });
  findFrames();
  return findFrames;
}
