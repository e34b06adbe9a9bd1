import { h, type View } from '../../dom/view.js';
import { openFiles } from '../../model/open-files.js';
import type { Opening } from '../../model/screen.js';
import type { Viewer } from '../../model/viewer.js';
import { picked } from '../../sources/picked-files.js';

/** The browser's dialogs: for files that replace what is shown, files that join it, and a folder. */
export type Dialog = Opening | 'folder';

const DIALOGS: Dialog[] = ['instead', 'beside', 'folder'];

/** The hidden fields behind the dialogs. */
export function fileInputs(viewer: Viewer): View[] {
  return DIALOGS.map((dialog) => {
    const onchange = ({ target }: Event): void => {
      const input = target as HTMLInputElement;
      const files = [...(input.files ?? [])].map(picked);
      input.value = '';
      void openFiles(viewer, files, dialog === 'beside' ? dialog : 'instead');
    };
    const webkitdirectory = dialog === 'folder';
    return h('input', {
      type: 'file',
      name: dialog,
      multiple: true,
      hidden: true,
      webkitdirectory,
      onchange,
    });
  });
}

/** A click handler that opens one of the dialogs. */
export function chooseFiles(dialog: Dialog): (event: Event) => void {
  return ({ currentTarget }) => {
    const viewer = (currentTarget as Element).closest('.viewer');
    viewer?.querySelector<HTMLElement>(`input[name=${dialog}]`)?.click();
  };
}
