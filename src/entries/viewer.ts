import { h, render } from 'preact';
import { openStore } from '../channel/open-store.js';
import type { Owner } from '../loggers/appender.js';
import { createSession } from '../loggers/session.js';
import { spoolOf } from '../loggers/spool.js';
import { checkType, invalid } from '../options/check.js';
import { afterTask } from '../platform/after-task.js';
import { outsideZone } from '../platform/outside-zone.js';
import type { Source } from '../reading/view/source.js';
import { downloadSession } from '../report/download-session.js';
import { openFiles } from '../viewer/model/open-files.js';
import { Viewer } from '../viewer/model/viewer.js';
import { picked } from '../viewer/sources/picked-files.js';
import { storeSource } from '../viewer/sources/store-source.js';
import { adoptStyles } from '../viewer/styles/adopt-styles.js';
import { Frame } from '../viewer/ui/frame.js';

const TAG = 'logspool-viewer';

/** The options of `defineViewer`. */
export interface ViewerOptions {
  /** The instance, from `createLogspool`, whose logs an element shows unless it names another. */
  logspool?: Owner;
}

/**
 * `<logspool-viewer>`: this origin's stored logs, live. Its attributes are `theme` (`light` or
 * `dark`; by default the system's), `session` (the id of the session to show; by default all) and
 * `logspool` (the name of the instance to show).
 */
export interface ViewerElement extends HTMLElement {
  /** The instance to show, from `createLogspool`, or its name. It sets the attribute. */
  logspool: Owner | string | undefined;
  /** Shows logs, or takes source maps, as if they were dropped on the viewer. */
  open(...files: File[]): Promise<void>;
}

declare global {
  interface HTMLElementTagNameMap {
    'logspool-viewer': ViewerElement;
  }
}

function sourceOf(logspool: Owner): Source {
  const spool = spoolOf(logspool);
  return storeSource({
    open: () => openStore(spool),
    download: (session) => downloadSession({ session, logspool }),
    ownSession: () => createSession(() => spool).id,
  });
}

function elementClass(defaultName: string | undefined): CustomElementConstructor {
  return class LogspoolViewer extends HTMLElement implements ViewerElement {
    static observedAttributes = ['session', 'logspool'];
    static defaultName = defaultName;
    #viewer: Viewer | undefined;

    get logspool(): string | undefined {
      return this.getAttribute('logspool') ?? defaultName;
    }

    set logspool(instance: Owner | string | undefined) {
      if (instance == null) this.removeAttribute('logspool');
      else
        this.setAttribute(
          'logspool',
          typeof instance === 'string' ? instance : (instance.name ?? ''),
        );
    }

    connectedCallback(): void {
      // A framework may have set the property before the element was defined.
      if (Object.hasOwn(this, 'logspool')) {
        const { logspool } = this;
        Reflect.deleteProperty(this, 'logspool');
        this.logspool = logspool;
      }
      outsideZone(() => this.#render());
    }

    disconnectedCallback(): void {
      // An element that is only being moved is back by then, and keeps its state.
      afterTask(() => {
        if (!this.isConnected) this.#close();
      });
    }

    attributeChangedCallback(name: string, old: string | null, value: string | null): void {
      const viewer = this.#viewer;
      if (!viewer) return;
      outsideZone(() => {
        if (name === 'session') viewer.filter({ session: value || undefined });
        else if (value !== old) {
          this.#close();
          this.#render();
        }
      });
    }

    open(...files: File[]): Promise<void> {
      return outsideZone(async () => {
        if (!this.#viewer) throw new Error(`Add the <${TAG}> to the page before you call open().`);
        await openFiles(this.#viewer, files.map(picked), 'instead');
      });
    }

    #render(): void {
      const root = this.shadowRoot ?? this.attachShadow({ mode: 'open' });
      const query = { session: this.getAttribute('session') || undefined };
      adoptStyles(root);
      this.#viewer ??= new Viewer(sourceOf({ name: this.logspool }), { query });
      // A move within the page resets the scroll position, which a new frame takes from the model.
      render(h(Frame, { key: {}, viewer: this.#viewer }), root);
    }

    #close(): void {
      this.#viewer?.close();
      this.#viewer = undefined;
      if (this.shadowRoot) render(null, this.shadowRoot);
    }
  };
}

/** Registers `<logspool-viewer>`. Does nothing when called again, or where there is no DOM. */
export function defineViewer(options: ViewerOptions = {}): void {
  const { logspool } = options ?? {};
  checkType('logspool', logspool, 'object');
  if (typeof customElements === 'undefined') return;
  const defined = customElements.get(TAG) as { defaultName?: string } | undefined;
  if (!defined) outsideZone(() => customElements.define(TAG, elementClass(logspool?.name)));
  else if (logspool && logspool.name !== defined.defaultName) {
    invalid(
      'logspool',
      logspool.name,
      `the instance that <${TAG}> was defined with (for another, set the element's logspool property)`,
    );
  }
}
