import { openStore } from '../channel/open-store.js';
import { downloadSession } from '../report/download-session.js';
import { storeSource } from '../viewer/sources/store-source.js';
import { Viewer } from '../viewer/viewer.js';

const TAG = 'logspool-viewer';

/**
 * `<logspool-viewer>`: this origin's stored logs, live. Its attributes are `theme` (`light` or
 * `dark`; by default the system's) and `session` (the id of the session to show; by default all).
 */
export interface ViewerElement extends HTMLElement {
  /** Shows exports or NDJSON files, or takes source maps, as if they were dropped on the viewer. */
  open(...files: File[]): Promise<void>;
}

declare global {
  interface HTMLElementTagNameMap {
    'logspool-viewer': ViewerElement;
  }
}

/** Registers `<logspool-viewer>`. Does nothing when called again, or where there is no DOM. */
export function defineViewer(): void {
  if (typeof customElements === 'undefined' || customElements.get(TAG)) return;

  class LogspoolViewer extends HTMLElement implements ViewerElement {
    static observedAttributes = ['session'];
    #viewer: Viewer | undefined;

    connectedCallback(): void {
      // A move within the page resets the list's scroll position.
      this.#viewer?.list.draw();
      this.#viewer ??= new Viewer(
        this.shadowRoot ?? this.attachShadow({ mode: 'open' }),
        storeSource(openStore, (session) => downloadSession({ session })),
        { session: this.getAttribute('session') || undefined },
      );
    }

    disconnectedCallback(): void {
      // An element that is only being moved is back by then, and keeps its state.
      queueMicrotask(() => {
        if (this.isConnected) return;
        this.#viewer?.close();
        this.#viewer = undefined;
      });
    }

    attributeChangedCallback(_name: string, _old: unknown, session: string | null): void {
      this.#viewer?.filter({ session: session || undefined });
    }

    async open(...files: File[]): Promise<void> {
      if (!this.#viewer) throw new Error(`Add the <${TAG}> to the page before you call open().`);
      await this.#viewer.open(files);
    }
  }
  customElements.define(TAG, LogspoolViewer);
}
