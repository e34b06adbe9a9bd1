import { h, type View } from '../../dom/view.js';
import { openFiles } from '../../model/open-files.js';
import type { Opening } from '../../model/screen.js';
import type { Viewer } from '../../model/viewer.js';
import { picked } from '../../sources/picked-files.js';

const OPENINGS: Opening[] = ['instead', 'beside'];

/** The hidden fields behind the browser's dialogs for files and for a folder. */
export function fileInputs(viewer: Viewer): View[] {
  return OPENINGS.flatMap((opening) => {
    const onchange = ({ target }: Event): void => {
      const input = target as HTMLInputElement;
      const files = [...(input.files ?? [])].map(picked);
      input.value = '';
      void openFiles(viewer, files, opening);
    };
    const props = { type: 'file', multiple: true, hidden: true, onchange };
    return [
      h('input', { ...props, name: opening }),
      h('input', { ...props, name: `${opening}-folder`, webkitdirectory: true }),
    ];
  });
}

function clickInput({ currentTarget }: Event, name: string): void {
  const viewer = (currentTarget as Element).closest('.viewer');
  viewer?.querySelector<HTMLElement>(`input[name=${name}]`)?.click();
}

/** A click handler that asks for files. */
export function chooseFiles(opening: Opening): (event: Event) => void {
  return (event) => clickInput(event, opening);
}

/** A click handler that asks for a folder. */
export function chooseFolder(opening: Opening): (event: Event) => void {
  return (event) => clickInput(event, `${opening}-folder`);
}
