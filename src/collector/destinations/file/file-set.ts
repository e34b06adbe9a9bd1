import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { mkdir, open, readFile, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { Placement, Roller } from '../../../rolling/contract.js';
import { replaceFile } from '../../journal/durable.js';
import { ignoreMissing } from '../../errors.js';

const FORMAT = 1;

/** The roller's view of a log on disk. It is kept beside the log, as `.<name>.logspool`. */
interface Manifest {
  format: number;
  archives: Placement[];
  active?: Placement;
  /** The renames of a roll, saved first so that a crash can't leave it half done. */
  moves: [from: string, to: string][];
}

/** A target that exists means that the move was made, so a list of them can be run again. */
async function move(from: string, to: string): Promise<void> {
  const packs = to.endsWith('.gz') && !from.endsWith('.gz');
  if (!existsSync(from)) return;
  if (!existsSync(to)) {
    await mkdir(dirname(to), { recursive: true });
    if (packs) {
      await pipeline(createReadStream(from), createGzip(), createWriteStream(`${to}.new`));
      const packed = await open(`${to}.new`, 'r+');
      await packed.datasync().finally(() => packed.close());
    }
    await rename(packs ? `${to}.new` : from, to);
  }
  if (packs) await rm(from);
}

/** A log's active file and archives on disk, under the names that the roller gives. */
export class FileSet {
  private readonly path: string;
  private manifest: Manifest = { format: FORMAT, archives: [], moves: [] };

  constructor(
    file: string,
    private readonly roller: Roller,
  ) {
    this.path = join(dirname(file), `.${basename(file)}.logspool`);
  }

  async open(): Promise<void> {
    await mkdir(dirname(this.path), { recursive: true });
    const text = await readFile(this.path, 'utf8').catch(ignoreMissing);
    if (text) this.manifest = JSON.parse(text) as Manifest;
    if (this.manifest.format !== FORMAT) throw new Error(`${this.path} needs a later logspool`);
  }

  /** The file to write to, which may be yet to be made. */
  async active(time: number): Promise<Placement> {
    if (this.manifest.active) return this.manifest.active;
    const { archives, moves } = this.manifest;
    for (const [from, to] of moves) await move(from, to);
    const sized = archives.map((archive) => ({ ...archive, size: 0 }));
    let active = this.roller.begin(sized, time);
    // A file that is there already belongs to the day of its last write, as in log4j.
    const found = await stat(active.name).catch(ignoreMissing);
    if (found) active = { ...active, mark: { ...active.mark, time: found.mtimeMs } };
    await mkdir(dirname(active.name), { recursive: true });
    await this.save({ format: FORMAT, archives, active, moves: [] });
    return active;
  }

  /** The active file and the archives, once a roll that broke off is finished. */
  async paths(): Promise<string[]> {
    const active = await this.active(Date.now());
    const names = [...this.manifest.archives, active].map(({ name }) => name);
    return names.filter((name) => existsSync(name));
  }

  async roll(time: number): Promise<void> {
    const active = await this.active(time);
    const files = [...this.manifest.archives.filter(({ name }) => existsSync(name)), active];
    const places = this.roller.roll(
      files.map((file) => ({ ...file, size: 0 })),
      time,
    );
    const moves: Manifest['moves'] = [];
    for (const [index, { name }] of files.entries()) {
      const to = places[index]?.name;
      if (to === undefined) await rm(name, { force: true });
      else if (to !== name) {
        // Someone else's file is never overwritten.
        if (!files.some((file) => file.name === to)) await move(to, `${to}.before-${time}`);
        moves.push([name, to]);
      }
    }
    await this.save({ format: FORMAT, archives: places.filter((place) => !!place), moves });
    await this.active(time);
  }

  private async save(manifest: Manifest): Promise<void> {
    await replaceFile(this.path, JSON.stringify(manifest));
    this.manifest = manifest;
  }
}
