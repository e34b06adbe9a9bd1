// Lets the recorder set off an app's bugs one by one, and take the errors that each one logs.
import { configure, flush, memoryAppender } from 'logspool';
import { captureConsole, captureErrors, captureNetwork } from 'logspool/capture';

const SETTLE_MS = 60;
const MAX_WAITS = 50;

export const nextTask = (ms = 0) => new Promise((resolve) => setTimeout(resolve, ms));

export function offerBugs(name, bugs) {
  async function run(bug, version) {
    const logs = memoryAppender();
    configure({ app: { name, version }, root: { level: 'error', appenders: [logs] } });
    const undos = [captureErrors(), captureConsole(), captureNetwork()];
    const host = document.body.appendChild(document.createElement('div'));
    // From a timer, so that what the bug throws is uncaught and has no frame of the driver.
    setTimeout(() => void bugs[bug](host));
    for (let waits = 0; !logs.records().length && waits < MAX_WAITS; waits++) {
      await nextTask(SETTLE_MS);
    }
    await nextTask(SETTLE_MS);
    await flush();
    undos.forEach((undo) => undo());
    host.remove();
    return logs.records();
  }
  globalThis.corpus = { bugs: Object.keys(bugs), run };
}
