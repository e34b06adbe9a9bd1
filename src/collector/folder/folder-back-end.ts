import { join } from 'node:path';
import type { MapRow, UploadRow } from '../../protocol/collector-api.js';
import type { BackEnd } from '../back-end.js';
import type { Journal } from '../journal/journal.js';
import { statePath } from '../journal/state-folder.js';
import { LocalOrderBook } from '../orders/order-book.js';
import { describeReport } from '../reports/describe-report.js';
import type { Archive } from '../search/archive.js';
import { fileStores } from './file-stores.js';
import { FolderArchive } from './folder-archive.js';
import { FolderShelf } from './folder-shelf.js';

/** The back end of a collector that has a folder. */
export class FolderBackEnd implements BackEnd {
  readonly archive: FolderArchive & Archive;
  readonly store: BackEnd['store'];
  readonly uploads: FolderShelf<UploadRow>;
  readonly maps: FolderShelf<MapRow>;
  readonly orders: LocalOrderBook;

  constructor(dir: string, journal: Journal, searchMemoryBytes: number) {
    this.archive = new FolderArchive(dir, journal, searchMemoryBytes) as FolderArchive & Archive;
    this.store = fileStores(dir);
    this.uploads = new FolderShelf({
      folder: join(dir, 'uploads'),
      extension: '.zip',
      rowsFolder: statePath(dir, 'uploads'),
      describe: describeReport,
    });
    const mapsFolder = join(dir, 'maps');
    this.maps = new FolderShelf({ folder: mapsFolder, extension: '.map', rowsFolder: mapsFolder });
    this.orders = new LocalOrderBook(dir);
  }

  /** For when the folder is this collector's own, and the journal is open. */
  async open(): Promise<void> {
    await this.orders.open();
    await this.uploads.tidy();
    await this.maps.tidy();
    this.archive.catchUpIn(0);
  }
}
