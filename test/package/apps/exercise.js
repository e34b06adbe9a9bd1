import { configure, flush, getLogger, rollingFile, status } from 'logspool';
import { exportSession, readRecords } from 'logspool/store';

/** An app's usual set-up. The page's `?ship=`, `?workerUrl=` and `?noWorker` change it. */
export function setUpLogging(search = globalThis.location?.search) {
  const query = new URLSearchParams(search);
  const ship = { url: query.get('ship') ?? '/logs' };
  configure({
    root: {
      level: 'info',
      appenders: [rollingFile({ file: 'app.log', maxFileSize: '5MB', ship })],
    },
    workerUrl: !query.has('noWorker') && (query.get('workerUrl') ?? undefined),
  });
}

const toBase64 = (blob) =>
  new Promise((resolve) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(',')[1]);
    reader.readAsDataURL(blob);
  });

/** Logs in one task, ships, reads back and exports. */
export async function exercise(count) {
  const log = getLogger('shop.cart');
  for (let n = 0; n < count; n++) log.info(`record ${n}`, { sku: 'A-17', n });
  await flush({ ship: true });
  const stored = [];
  for await (const { message } of readRecords()) stored.push(message);
  return { status: status(), stored, zip: await toBase64(await exportSession()) };
}
