/** More files than this in a dropped folder are refused, since it is hardly a folder of logs. */
const MAX_FOUND_FILES = 5000;

/** A file that the reader has given. */
export interface PickedFile {
  file: File;
  /** With the folders that it was found in. */
  path: string;
  /** It came with a folder, so it is passed over if it is of no use. */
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
