import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { onPath } from './debian.mjs';

const UNZIP = onPath('unzip');

/** A zip's files as text, by name. Info-ZIP's `unzip` opens it, and so checks its checksums. */
export function unzip(bytes) {
  if (!UNZIP) {
    console.warn('unzip is not installed, so fflate opens the zip, and checks no checksum.');
    const files = Object.entries(unzipSync(bytes));
    return Object.fromEntries(files.map(([name, content]) => [name, strFromU8(content)]));
  }
  const folder = mkdtempSync(join(tmpdir(), 'logspool-unzip-'));
  try {
    writeFileSync(join(folder, 'in.zip'), bytes);
    execFileSync(UNZIP, ['-q', 'in.zip', '-d', 'out'], { cwd: folder });
    const read = (name) => [name, readFileSync(join(folder, 'out', name), 'utf8')];
    return Object.fromEntries(readdirSync(join(folder, 'out')).map(read));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Runs `act`, and gives the `name` and the `bytes` of the file that the page then downloads. */
export async function download(page, act) {
  const downloadPath = mkdtempSync(join(tmpdir(), 'logspool-download-'));
  const browser = await page.browser().target().createCDPSession();
  try {
    const browserContextId = page.browserContext().id;
    const behavior = { behavior: 'allow', browserContextId, downloadPath, eventsEnabled: true };
    await browser.send('Browser.setDownloadBehavior', behavior);
    const done = new Promise((resolve) =>
      browser.on('Browser.downloadProgress', ({ state }) => state === 'completed' && resolve()),
    );
    await act();
    await done;
    const [name] = readdirSync(downloadPath);
    return { name, bytes: readFileSync(join(downloadPath, name)) };
  } finally {
    await browser.detach();
    rmSync(downloadPath, { recursive: true });
  }
}
