import { MAX_UNPACKED_BYTES } from '../../reading/files/limits.js';

/** Two files are compared by this much of the start and of the end. */
const COMPARED_BYTES = 64 * 1024;
/** More files than this in a dropped folder are refused, since it is hardly a folder of logs. */
const MAX_FOUND_FILES = 5000;

/** A file that the reader has given. */
export interface PickedFile {
  file: File;
  /** With the folders that it was found in. */
  path: string;
  /** It came with a folder, so it is skipped if it is of no use. */
  isFound?: boolean;
}

/** A file from a dialog, which may have been for a folder. */
export function picked(file: File): PickedFile {
  return { file, path: file.webkitRelativePath || file.name, isFound: !!file.webkitRelativePath };
}

async function* childrenOf(folder: FileSystemDirectoryEntry): AsyncGenerator<FileSystemEntry> {
  const reader = folder.createReader();
  for (;;) {
    // Chromium gives a hundred at a time.
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) =>
      reader.readEntries(resolve, reject),
    );
    if (!entries.length) return;
    yield* entries;
  }
}

async function gather(folder: FileSystemDirectoryEntry, found: PickedFile[]): Promise<void> {
  for await (const entry of childrenOf(folder)) {
    if (found.length >= MAX_FOUND_FILES) {
      throw new Error(`That folder has more than the limit of ${MAX_FOUND_FILES} files.`);
    }
    if (entry.isDirectory) await gather(entry as FileSystemDirectoryEntry, found);
    else {
      const file = await new Promise<File>((resolve, reject) =>
        (entry as FileSystemFileEntry).file(resolve, reject),
      );
      found.push({ file, path: entry.fullPath.slice(1), isFound: true });
    }
  }
}

/** The files of a drop, with all that its folders hold. Call it while the event is being handled. */
export async function droppedFiles({ items }: DataTransfer): Promise<PickedFile[]> {
  const dropped = [...items].map((item) => ({
    entry: item.webkitGetAsEntry(),
    file: item.getAsFile(),
  }));
  const found: PickedFile[] = [];
  for (const { entry, file } of dropped) {
    if (entry?.isDirectory) await gather(entry as FileSystemDirectoryEntry, found);
    else if (file) found.push(picked(file));
  }
  return found;
}

/**
 * Copies files into the page, since a browser refuses to read one again that has changed on disk.
 * Those beyond what a page can hold are left as they are, the largest first.
 */
export async function copied(files: PickedFile[]): Promise<PickedFile[]> {
  const copies = new Map<File, File>();
  let total = 0;
  for (const { file } of [...files].sort((a, b) => a.file.size - b.file.size)) {
    total += file.size;
    if (total > MAX_UNPACKED_BYTES) break;
    // The reader reports a file that cannot be read, and goes on with the others.
    const bytes = await file.arrayBuffer().catch(() => undefined);
    if (bytes) copies.set(file, new File([bytes], file.name, { lastModified: file.lastModified }));
  }
  return files.map((each) => ({ ...each, file: copies.get(each.file) ?? each.file }));
}

/** True if `later` is the same file as `earlier`, which may have grown since. */
export async function isSameFile(earlier: PickedFile, later: PickedFile): Promise<boolean> {
  const { size } = earlier.file;
  if (earlier.path !== later.path || later.file.size < size) return false;
  const sampleOf = async ({ file }: PickedFile): Promise<Uint8Array> => {
    const start = file.slice(0, Math.min(size, COMPARED_BYTES));
    const end = file.slice(Math.max(0, size - COMPARED_BYTES), size);
    return new Uint8Array(await new Blob([start, end]).arrayBuffer());
  };
  const [one, other] = await Promise.all([sampleOf(earlier), sampleOf(later)]);
  return one.every((byte, at) => byte === other[at]);
}
