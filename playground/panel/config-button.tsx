import type { ComponentType, VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { log4jText } from '../state.js';
import { toast } from '../toast.js';

/** Opens the editor, which is fetched with logspool/log4j when it is first needed. */
export function ConfigButton(): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const [loaded, setLoaded] = useState<{ Editor: ComponentType }>();

  async function open(): Promise<void> {
    try {
      setLoaded(await import('../editor/editor.js'));
      dialog.current?.showModal();
    } catch {
      toast('The editor could not be loaded. Is the playground running?');
    }
  }

  return (
    <>
      <button type="button" id="edit-config" onClick={open}>
        log4j configuration{log4jText.get() !== null && ' (in force)'}
      </button>
      <dialog id="config-dialog" aria-labelledby="config-title" ref={dialog}>
        <form method="dialog" class="title">
          <h2 id="config-title">log4j configuration</h2>
          <button>Close</button>
        </form>
        {loaded && <loaded.Editor />}
      </dialog>
    </>
  );
}
