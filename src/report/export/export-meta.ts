/** An export's `meta.json`. Times are ISO 8601 in UTC. */
export interface ExportMeta {
  /** Goes up only when an older reader would misread the export. */
  formatVersion: 1;
  /** When the records were read from the store. */
  exportedAt: string;
  /** `start` and `end` are missing when the session has no records. */
  session: { id: string; start?: string; end?: string };
  /** The `app` of the session's last record that has one, or else of the exporting page. */
  app: Readonly<Record<string, string>>;
  /** The browser that made the export. */
  browser: {
    userAgent?: string;
    language?: string;
    timeZone?: string;
    /** In CSS pixels, such as `1280x720`. */
    viewport?: string;
    origin?: string;
  };
  /** How many records there are in all, and by level name. */
  counts: { total: number; levels: Record<string, number> };
  /** Records of the session are known to be missing, and `drops` says why. Older exports lack it. */
  incomplete?: boolean;
  /**
   * The records that were dropped during this session, by reason, as its notices tell. `rolled`
   * counts those that the device had deleted by the time of the export, which are the oldest.
   */
  drops: Record<string, number>;
  /** What the store has dropped in all sessions, by reason. Some may have been this session's. */
  storeDrops: Record<string, number>;
  /** The user's own words. */
  note?: string;
  /** What the report dialog gave the user to quote, such as `7KQ4-M2XP`. */
  reference?: string;
}
