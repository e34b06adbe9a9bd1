import type { Snapshot } from './snapshot.js';

/** The caller's own object stays inspectable in the console, unless it may show a secret. */
export function inspectable(value: unknown, snapshot: Snapshot | undefined): unknown {
  return snapshot?.masked || snapshot?.cut ? JSON.parse(snapshot.json) : value;
}
