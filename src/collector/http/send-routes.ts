import type { UploadRow } from '../../protocol/collector-api.js';
import { ORDERS_PARAMETER, type OrdersAnswer } from '../../protocol/shipping.js';
import { browserName } from '../../reading/browser-name.js';
import { parseLines } from '../entry.js';
import { parseQuestion, visitorsOf } from '../orders/visitors.js';
import type { Parts } from '../parts.js';
import { Refusal } from '../refusal.js';
import { describeReport } from '../reports/describe-report.js';
import { uploadedLines } from '../reports/uploaded-lines.js';
import { withoutErased } from '../reports/without-erased.js';
import type { Service } from '../service.js';
import { StoreDenied } from '../blob-store.js';
import { failure } from '../errors.js';
import { type Answer, type Call, json } from './exchange.js';
import { readBody, unpack } from './read-body.js';
import type { Routes } from './route.js';

/** How many times `maxUploadSize` an upload's records may take once unpacked. */
const MAX_UNPACK_RATIO = 8;
const MAX_QUESTION_BYTES = 256 << 10;

const browserOf = (call: Call): string | undefined =>
  browserName(call.header('user-agent') ?? '') || undefined;

/** `POST /logs`. */
function takeLogs(call: Call, service: Service): Promise<Answer> {
  const { maxBodyBytes, maxUnpackedBytes } = service.settings;
  return service.admit(async (reserve) => {
    const body = unpack(
      call,
      await readBody(call, maxBodyBytes, reserve),
      maxUnpackedBytes,
      reserve,
    );
    const browser = browserOf(call);
    const { entries, invalid, problem } = parseLines(body, browser);
    service.counts.invalid += invalid;
    if (!entries.length) {
      throw new Refusal(400, `the body holds no record (${problem ?? 'it is empty'})`);
    }
    const accepted = await service.take(entries);
    const orders = await service.orders.take(() => visitorsOf(entries));
    const repeated = entries.length - accepted;
    return json({ accepted, repeated, invalid, problem, ...(orders.length > 0 && { orders }) });
  });
}

/** `POST /logs?orders`, from a page that has nothing to ship. With no body, it asks whether it may ask. */
function answerQuestion(call: Call, service: Service): Promise<Answer> {
  return service.admit(async (reserve) => {
    const body = await readBody(call, MAX_QUESTION_BYTES, reserve);
    const text = unpack(call, body, MAX_QUESTION_BYTES, reserve).toString();
    const visitor = text ? parseQuestion(text) : undefined;
    const orders = visitor ? await service.orders.take(() => [visitor]) : [];
    return json({ orders, takesQuestions: true } satisfies OrdersAnswer);
  });
}

/** Resolves with whether the report is new. With no place for its zip, its records are still taken. */
async function keepReport(service: Service, report: UploadRow, zip: Buffer): Promise<boolean> {
  const { reports, settings } = service;
  try {
    return !reports || (await service.store(() => reports.save(report, zip)));
  } catch (error) {
    if (!(error instanceof StoreDenied)) throw error;
    settings.onError(failure('only the records of a report are kept', error));
    return true;
  }
}

/** `POST /sessions`: keeps the zip, and takes its records like any others, so that searches find them. */
function takeUpload(call: Call, service: Service): Promise<Answer> {
  const { settings, counts } = service;
  const { maxUploadBytes, maxUnpackedBytes } = settings;
  return service.admit(async (reserve) => {
    const sent = await readBody(call, maxUploadBytes, reserve);
    // Read through once first, so that nothing is kept of an upload that is refused.
    let largest = 0;
    for await (const lines of uploadedLines(
      sent,
      maxUploadBytes * MAX_UNPACK_RATIO,
      maxUnpackedBytes,
    )) {
      largest = Math.max(largest, lines.length);
    }
    reserve(largest);

    const described = await describeReport(sent, new Date());
    const zip = await withoutErased(sent, described, await service.reports?.erased());
    const total = { accepted: 0, repeated: 0, invalid: 0 };
    // The device is told that it has arrived, or it would go on sending.
    if (!zip) return json({ id: described.id, session: described.session, ...total });
    const { id, browser: sender } = described;
    const report =
      zip === sent
        ? described
        : { ...(await describeReport(zip, new Date())), id, browser: sender };
    if (await keepReport(service, report, zip)) settings.onReport(report);
    const browser = browserOf(call) ?? report.browser;
    let session: string | undefined;
    for await (const lines of uploadedLines(zip)) {
      const { entries, invalid } = parseLines(lines, browser, 'report');
      const accepted = await service.take(entries);
      session ??= entries[0]?.session;
      total.accepted += accepted;
      total.repeated += entries.length - accepted;
      total.invalid += invalid;
    }
    counts.invalid += total.invalid;
    counts.uploads++;
    return json({ id: report.id, session: session ?? report.session, ...total });
  });
}

async function postLogs(call: Call, { service, disk }: Parts): Promise<Answer> {
  if (call.query.has(ORDERS_PARAMETER)) return answerQuestion(call, service);
  await disk.check();
  return takeLogs(call, service);
}

async function postSession(call: Call, { service, disk }: Parts): Promise<Answer> {
  await disk.check();
  return takeUpload(call, service);
}

/**
 * The routes that pages use. Their URLs may carry parameters for a proxy, and a page that is
 * deployed can't be mended, so none is refused.
 */
export const SEND_ROUTES: Routes = {
  '/logs': { POST: { parameters: 'any', handle: postLogs } },
  '/sessions': { POST: { parameters: 'any', handle: postSession } },
};
