import type { Erasure, Subject } from '../protocol/collector-api.js';
import type { AlertSettings } from './alerts/alert-settings.js';
import { Alerts } from './alerts/alerts.js';
import { MessageWriter } from './alerts/message.js';
import { ErrorLookup, usesErrorLookup } from './destinations/mail/error-lookup.js';
import { DiskSpace } from './disk-space.js';
import { Links } from './links.js';
import { Occurrences } from './occurrences.js';
import { searchDeadline, type Settings } from './options.js';
import { checkPulledSession } from './orders/pulled-session.js';
import type { StandingOrder } from './orders/standing-order.js';
import { RecentRecords } from './recent-records.js';
import { RecordCounts } from './record-counts.js';
import { Service } from './service.js';
import { States } from './states/states.js';

/** All that the routes work with: the service that stores records, and what is built on it. */
export class Parts {
  readonly service: Service;
  readonly disk: DiskSpace;
  readonly recordCounts = new RecordCounts();
  /** Undefined with no `publicUrl`. */
  readonly links: Links | undefined;
  /** These three need a folder or ClickHouse. */
  readonly states: States | undefined;
  readonly occurrences: Occurrences | undefined;
  readonly alerts: Alerts | undefined;
  /** Holds records only where there is neither. */
  readonly recent = new RecentRecords();
  readonly ready: Promise<void>;

  constructor(
    readonly settings: Settings,
    alertSettings: AlertSettings,
  ) {
    const service = new Service(settings);
    const { backEnd } = service;
    this.service = service;
    this.disk = new DiskSpace(settings.dir, settings.diskReserveBytes);
    const { publicUrl } = alertSettings;
    this.links = publicUrl === undefined ? undefined : new Links(publicUrl);
    service.onWritten.add((entries) => this.recordCounts.add(entries));
    if (backEnd) {
      this.states = new States(backEnd);
      this.occurrences = new Occurrences(backEnd);
      const writer = new MessageWriter(backEnd, this.occurrences, this.links ?? new Links(''));
      this.alerts = new Alerts(alertSettings, service, backEnd, this.states, writer);
    } else service.onWritten.add((entries) => this.recent.add(entries));
    for (const destination of settings.destinations.filter(usesErrorLookup)) {
      destination.useLookup(new ErrorLookup(this));
    }
    this.ready = service.ready.then(() => this.startAlerts());
    // The failure has been reported, and each request is told of it.
    this.ready.catch(() => {});
  }

  async order(order: StandingOrder): Promise<void> {
    const { service } = this;
    if (order.type === 'pull' && order.session) {
      await checkPulledSession(
        order.session,
        service.backEnd?.archive,
        searchDeadline(this.settings),
      );
    }
    await service.store(() => service.orders.give(order));
  }

  async erase(subject: Subject): Promise<Erasure> {
    const erasure = await this.service.erase(subject);
    this.recent.clear();
    // Decisions name a few records by id and session, and drop those that are gone when they are read.
    await this.states?.decided(searchDeadline(this.settings)).catch(() => {});
    return erasure;
  }

  async close(): Promise<void> {
    await this.alerts?.stop();
    await this.service.close();
  }

  private async startAlerts(): Promise<void> {
    try {
      await this.alerts?.start();
    } catch (error) {
      this.settings.onError(error as Error);
      await this.service.close();
      throw error;
    }
  }
}
