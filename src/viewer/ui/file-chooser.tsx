import { createContext, type VNode } from 'preact';
import { useContext, useRef } from 'preact/hooks';
import type { Parent } from '../components/controls.js';
import { openFiles, type Opening } from '../model/open-files.js';
import { picked } from '../sources/picked-files.js';
import { useViewer } from './context.js';

/** What is asked for: files or a folder, and what they will do. */
type Request = Opening | `${Opening}-folder`;

const REQUESTS: Request[] = ['instead', 'instead-folder', 'beside', 'beside-folder'];
const ChooserContext = createContext<(request: Request) => void>(() => {});

/** Gives a function that opens the browser's dialog for files or a folder. */
export const useFileChooser = (): ((request: Request) => void) => useContext(ChooserContext);

/** Holds the hidden fields behind those dialogs. */
export function FileChooser({ children }: Parent): VNode {
  const viewer = useViewer();
  const inputs = useRef(new Map<Request, HTMLInputElement | null>()).current;

  function take(input: HTMLInputElement, request: Request): void {
    const files = [...(input.files ?? [])].map(picked);
    input.value = '';
    void openFiles(viewer, files, request.startsWith('beside') ? 'beside' : 'instead');
  }

  return (
    <ChooserContext.Provider value={(request) => inputs.get(request)?.click()}>
      {REQUESTS.map((request) => (
        <input
          key={request}
          ref={(input) => void inputs.set(request, input)}
          type="file"
          name={request}
          multiple
          hidden
          onChange={({ currentTarget }) => take(currentTarget, request)}
          {...{ webkitdirectory: request.endsWith('folder') }}
        />
      ))}
      {children}
    </ChooserContext.Provider>
  );
}
