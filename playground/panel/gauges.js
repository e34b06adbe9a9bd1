import { status } from 'logspool';
import { listFiles } from 'logspool/store';
import { byId, element } from '../dom.js';

const REFRESH_MS = 250;
const STORAGE_NAMES = { indexeddb: 'IndexedDB', memory: 'Memory', none: 'No file' };

const count = (number) => number.toLocaleString('en');

function size(bytes) {
  if (bytes < 1024) return `${bytes} B`;
  return bytes < 1024 ** 2
    ? `${Math.round(bytes / 1024)} KB`
    : `${(bytes / 1024 ** 2).toFixed(1)} MB`;
}

function show(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

function showStatus() {
  const { storage, thread, storedBytes, waiting, unshipped, dropped, drops, lastError } = status();
  show('waiting', count(waiting));
  show('storage', `${STORAGE_NAMES[storage] ?? 'Starting'}${thread ? `, in the ${thread}` : ''}`);
  show('stored', size(storedBytes));
  show('unshipped', count(unshipped));
  show('dropped', count(dropped));
  byId('dropped').title = Object.entries(drops)
    .map(([reason, number]) => `${reason}: ${count(number)}`)
    .join(', ');
  const shipping = byId('offline').checked ? 'held' : unshipped ? 'busy' : 'done';
  byId('unshipped').dataset.state = shipping;
  // A failure to ship is over once nothing waits.
  const isOver = /could not ship/.test(lastError) && !unshipped;
  show('last-error', lastError && !isOver ? `Last error: ${lastError}` : '');
}

let shownFiles;

async function showFiles() {
  const files = await listFiles();
  if (shownFiles === (shownFiles = JSON.stringify(files))) return;
  const chip = ({ name, size: bytes, active, unshipped }) =>
    element(
      'li',
      {
        className: `${active ? 'active' : ''} ${unshipped ? 'unshipped' : ''}`,
        title: unshipped ? `${count(unshipped)} records to ship` : '',
      },
      element('b', {}, name),
      ' ',
      size(bytes),
    );
  byId('files').replaceChildren(...files.map(chip));
}

/** Keeps the status strip and the row of files up to date. */
export async function startGauges() {
  try {
    showStatus();
    if (!document.hidden) await showFiles();
  } finally {
    setTimeout(startGauges, REFRESH_MS);
  }
}
