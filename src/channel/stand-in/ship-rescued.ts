import { ownFetch } from '../../platform/own-fetch.js';
import { batchKey } from '../../protocol/database.js';
import type { Batch, Host, ShipSpec } from '../../protocol/messages.js';
import { isAcknowledgement, receiptOf } from '../../protocol/receipt.js';
import { isSelected } from '../../protocol/shipping.js';
import { entriesOf, wireLine } from '../../record/chunk.js';
import { withRescued } from './rescued.js';

const MAX_REQUEST_LINES = 500;

/** A log's way from the database to its server. */
export interface Route {
  host: Host;
  storageName: string;
  log: string;
  spec: ShipSpec;
}

function unsentLines({ parts, receipts }: Batch, { log, spec }: Route): string[] {
  if (receipts?.some((receipt) => receipt.log === log)) return [];
  return parts
    .filter((part) => part.log.rules.file === log && !part.log.consent)
    .flatMap(({ chunk }) => (chunk ? entriesOf(chunk) : []))
    .filter(({ source }) => source && isSelected(source, spec))
    .map(wireLine);
}

async function post(route: Route, body: string, refresh = false): Promise<void> {
  const { url, credentials } = route.spec;
  const given = await route.host({ type: 'headers', log: route.log, url, refresh });
  const headers = { 'content-type': 'application/x-ndjson', ...given };
  const init = { method: 'POST', headers, body, credentials, redirect: 'manual' } as const;
  const response = await ownFetch(url, init);
  if (isAcknowledgement(response, await response.text())) return;
  if (!refresh && [401, 403].includes(response.status)) return post(route, body, true);
  throw new Error(`${url} answered ${response.status}`);
}

/** Sends the batches' records, and adds the receipts that keep an engine from sending them again. */
export async function shipRescued(route: Route, batches: Batch[]): Promise<void> {
  const unsent = batches.filter((batch) => unsentLines(batch, route).length);
  const lines = unsent.flatMap((batch) => unsentLines(batch, route));
  if (!lines.length) return;
  if (route.spec.format !== 'ndjson') throw new Error('OTLP needs the engine');
  while (lines.length) await post(route, lines.splice(0, MAX_REQUEST_LINES).join(''));

  await withRescued(route.storageName, (rescued) => {
    for (const batch of unsent) {
      const receipt = receiptOf(route.log, unsentLines(batch, route));
      batch.receipts = [receipt, ...(batch.receipts ?? [])];
      // Meanwhile a page may have taken the batch, or erased it.
      const place = rescued.openCursor(batchKey(batch));
      place.onsuccess = () => place.result?.update(batch);
    }
  });
}
