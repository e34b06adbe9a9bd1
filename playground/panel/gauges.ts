import { status } from 'logspool';
import { listFiles, type LogFile } from 'logspool/store';
import { byId, element } from '../dom.js';

const REFRESH_MS = 250;
const KB = 1024;
const MB = 1024 * KB;
const STORAGE_NAMES = {
  indexeddb: 'IndexedDB',
  memory: 'Memory',
  none: 'No file',
  starting: 'Starting',
};

const formatCount = (count: number): string => count.toLocaleString('en');

function formatSize(bytes: number): string {
  if (bytes < KB) return `${bytes} B`;
  return bytes < MB ? `${Math.round(bytes / KB)} KB` : `${(bytes / MB).toFixed(1)} MB`;
}

function show(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

function showStatus(): void {
  const { storage, thread, storedBytes, waiting, unshipped, dropped, drops, lastError } = status();
  show('waiting', formatCount(waiting));
  show('storage', `${STORAGE_NAMES[storage]}${thread ? `, in the ${thread}` : ''}`);
  show('stored', formatSize(storedBytes));
  show('unshipped', formatCount(unshipped));
  show('dropped', formatCount(dropped));
  byId('dropped').title = Object.entries(drops)
    .map(([reason, count]) => `${reason}: ${formatCount(count)}`)
    .join(', ');

  const isHeld = !!document.querySelector('[role=switch]:checked');
  byId('unshipped').classList.toggle('held', isHeld);
  byId('unshipped').classList.toggle('done', !isHeld && !unshipped);
  // `lastError` stays set, but a failure to send is over once a switch is back.
  const isOver = /could not ship|not sent/.test(lastError ?? '') && !isHeld;
  show('last-error', lastError && !isOver ? `Last error: ${lastError}` : '');
}

function fileChip({ name, size, active, unshipped }: LogFile): HTMLElement {
  const chip = element('li', {}, element('b', {}, name), ' ', formatSize(size));
  chip.classList.toggle('active', active);
  chip.classList.toggle('unshipped', !!unshipped);
  if (unshipped) chip.title = `${formatCount(unshipped)} records to ship`;
  return chip;
}

let shownFiles = '';

async function showFiles(): Promise<void> {
  const files = await listFiles();
  const description = JSON.stringify(files);
  if (description === shownFiles) return;
  shownFiles = description;
  byId('files').replaceChildren(...files.map(fileChip));
}

/** Keeps the status strip and the row of files up to date. */
export async function startGauges(): Promise<void> {
  try {
    showStatus();
    if (!document.hidden) await showFiles();
  } finally {
    setTimeout(startGauges, REFRESH_MS);
  }
}
