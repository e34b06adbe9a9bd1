import type { MapFile } from '../reading/view/source.js';

/** What a report holds besides its records. */
export interface ReportInfo {
  title: string;
  meta?: object;
  warnings?: string[];
  maps?: MapFile[];
}
