import { Refusal } from '../refusal.js';
import { type Archive, EVERYTHING } from '../search/archive.js';

/** As the SDK makes them. A session that has shipped nothing can be pulled by such an id. */
const WHOLE_ID = /^[\da-z]{12}$/;

/** Refuses to pull what no device can have, such as a part of a session's id. */
export async function checkPulledSession(
  session: string,
  archive: Archive | undefined,
  signal: AbortSignal,
): Promise<void> {
  if (WHOLE_ID.test(session) || !archive) return;
  const { rows } = await archive.sessions({ ...EVERYTHING, session }, { limit: 1, signal });
  if (rows.length) return;
  throw new Refusal(400, `there is no session ${session}; a whole id has 12 letters and digits`);
}
