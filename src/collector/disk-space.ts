import { statfs } from 'node:fs/promises';
import { unavailable } from './refusal.js';

const GB = 1 << 30;
/** The default reserve takes at most this share of a small disk. */
const MAX_RESERVE_SHARE = 0.1;
/** A warning comes at three times the reserve, or at this share of a large disk. */
const WARNING_SHARE = 0.05;
const CACHE_MS = 1000;

/** The space on the disk that holds the collector's folder. */
export interface DiskUsage {
  freeBytes: number;
  reserveBytes: number;
  /** `low` is a warning. At `full` only the reserve is left, and senders must wait. */
  state: 'ok' | 'low' | 'full';
}

/** Judges the free space of a disk. With no `reserveBytes`, the default for its size applies. */
export function diskUsage(
  freeBytes: number,
  totalBytes: number,
  reserveBytes = Math.min(GB, Math.floor(totalBytes * MAX_RESERVE_SHARE)),
): DiskUsage {
  const isLow = freeBytes < Math.max(3 * reserveBytes, totalBytes * WARNING_SHARE);
  const state = freeBytes < reserveBytes ? 'full' : isLow ? 'low' : 'ok';
  return { freeBytes, reserveBytes, state };
}

/** Keeps senders from filling the disk, so that erasing, the index and other programs have room. */
export class DiskSpace {
  private cached: { usage: DiskUsage; until: number } | undefined;

  constructor(
    private readonly dir: string | undefined,
    private readonly reserveBytes: number | undefined,
  ) {}

  /** Undefined with no folder, or on a file system that doesn't tell its size. */
  async usage(): Promise<DiskUsage | undefined> {
    if (this.cached && performance.now() < this.cached.until) return this.cached.usage;
    const stats = this.dir && (await statfs(this.dir).catch(() => undefined));
    if (!stats || !stats.blocks) return undefined;
    const { bavail, blocks, bsize } = stats;
    const usage = diskUsage(bavail * bsize, blocks * bsize, this.reserveBytes);
    // Close to the reserve, a second of intake could use it up, so each request looks anew.
    const isFarOff = usage.freeBytes > usage.reserveBytes + GB;
    this.cached = isFarOff ? { usage, until: performance.now() + CACHE_MS } : undefined;
    return usage;
  }

  /** Throws a 503 while only the reserve is left. Pages then keep their records. */
  async check(): Promise<void> {
    if ((await this.usage())?.state === 'full') throw unavailable("the collector's disk is full");
  }
}
