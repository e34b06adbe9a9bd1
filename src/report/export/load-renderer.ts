import type { Spool } from '../../loggers/spool.js';
import { reportProblem } from '../../loggers/report-problem.js';
import { within } from '../../platform/within.js';
import type { Renderer } from './zip-session.js';

const LOAD_LIMIT_MS = 10_000;

/**
 * Fetches the viewer, which makes `report.html`. Offline or after a deploy it may be out of reach.
 * The records matter more, so this never rejects.
 */
export async function loadRenderer(spool: Spool): Promise<Renderer | undefined> {
  try {
    const loading = import('./report.js').then(({ createRenderer }) => createRenderer());
    return await within(LOAD_LIMIT_MS, loading);
  } catch (error) {
    reportProblem(spool, 'the export lacks report.html, which could not be loaded', error);
    return undefined;
  }
}
