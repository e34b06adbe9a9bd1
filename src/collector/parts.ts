import { DiskSpace } from './disk-space.js';
import type { Settings } from './options.js';
import { Service } from './service.js';

/** All that the routes work with: the service that stores records, and what is built on it. */
export class Parts {
  readonly service: Service;
  readonly disk: DiskSpace;
  readonly ready: Promise<void>;

  constructor(readonly settings: Settings) {
    this.service = new Service(settings);
    this.disk = new DiskSpace(settings.dir, settings.diskReserveBytes);
    this.ready = this.service.ready;
  }

  close(): Promise<void> {
    return this.service.close();
  }
}
