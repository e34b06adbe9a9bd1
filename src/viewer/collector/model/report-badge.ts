import { attempt } from '../../../platform/attempt.js';
import type { UploadRow } from '../../../protocol/collector-api.js';
import { Model } from '../../components/model.js';
import type { Client } from './client.js';

const MAX_COUNTED = 100;

/** The newest reports, and which of them this browser has not been shown yet. */
export class ReportBadge extends Model {
  private newest: UploadRow[] = [];
  private readonly storageKey = `logspool-viewer.reports-seen.1 ${location.pathname}`;
  /** When the newest report that was shown had arrived, in ISO 8601. */
  private seenUntil = attempt(() => localStorage.getItem(this.storageKey)) ?? '';

  /** Such as `3` or `99+`. It is empty when there is no new report. */
  get label(): string {
    const { length } = this.newest.filter(({ time }) => time > this.seenUntil);
    return length >= MAX_COUNTED ? `${MAX_COUNTED - 1}+` : String(length || '');
  }

  hasReportOf(session: string): boolean {
    return this.newest.some((report) => report.session === session);
  }

  /** A collector that doesn't answer leaves the badge as it was. */
  async refresh(client: Client, signal: AbortSignal): Promise<void> {
    const params = { limit: String(MAX_COUNTED) };
    this.newest = await client
      .json<UploadRow[]>('uploads', params, signal)
      .catch(() => this.newest);
    this.changed();
  }

  markSeen({ time }: UploadRow): void {
    if (time <= this.seenUntil) return;
    this.seenUntil = time;
    attempt(() => localStorage.setItem(this.storageKey, time));
    this.changed();
  }
}
