import { detached } from './entry.js';

/** Far more sessions than can have a request under way. */
const MAX_SESSIONS = 50_000;

/** The browsers of the sessions that were lately heard from, for when their records are written. */
export class SessionBrowsers {
  private young = new Map<string, string>();
  private old = new Map<string, string>();

  note(sessions: Iterable<string>, browser: string): void {
    for (const session of sessions) {
      if (this.young.has(session)) continue;
      if (this.young.size >= MAX_SESSIONS / 2) {
        this.old = this.young;
        this.young = new Map();
      }
      this.young.set(detached(session), browser);
    }
  }

  of(session: string): string | undefined {
    return this.young.get(session) ?? this.old.get(session);
  }
}
