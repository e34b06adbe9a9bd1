import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/;
const RULE = '='.repeat(80);

function noticeOf(folder) {
  const read = (file) => readFileSync(join(folder, file), 'utf8').trim();
  const { name, version, license } = JSON.parse(read('package.json'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (!files.length) throw new Error(`${name} is bundled, but has no licence file to pass on`);
  return [`${RULE}\n${name} ${version} (${license})\n${RULE}`, ...files.map(read)].join('\n\n');
}

/** A rollup plugin that writes the licences of the libraries in the bundle to one file. */
export const notices = (fileName) => ({
  name: 'notices',
  generateBundle() {
    const folders = this.getWatchFiles()
      // The checkout itself may lie inside a node_modules.
      .filter((id) => !id.startsWith(join(process.cwd(), 'src')))
      .flatMap((id) => PACKAGE_FOLDER.exec(id)?.[0] ?? []);
    const texts = [...new Set(folders)].sort().map(noticeOf);
    const source = `${['logspool contains these libraries.', ...texts].join('\n\n')}\n`;
    this.emitFile({ type: 'asset', fileName, source });
  },
});
