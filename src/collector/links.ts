import type { LogRecord } from '../record/record.js';

/** Addresses on the collector's page. Only the collector's own URL leads; a record can name no other. */
export class Links {
  constructor(private readonly publicUrl: string) {}

  record({ session, id }: Pick<LogRecord, 'session' | 'id'>): string {
    return this.to({ session, record: id });
  }

  kind(id: string): string {
    return this.to({ kind: id });
  }

  report(id: string): string {
    return this.to({ report: id });
  }

  errors(): string {
    return this.to({ view: 'errors' });
  }

  /** Every mark is escaped, so that no id can end the link or begin formatting in a chat. */
  private to(fields: Record<string, string>): string {
    const escaped = (value: string): string =>
      value.replace(/[^a-z\d-]+|-$/gi, (marks) =>
        Buffer.from(marks).toString('hex').toUpperCase().replace(/../g, '%$&'),
      );
    const pairs = Object.entries(fields).map(([name, value]) => `${name}=${escaped(value)}`);
    return `${this.publicUrl}/#${pairs.join('&')}`;
  }
}
