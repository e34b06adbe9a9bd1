import { configure, flush, getLogger, rollingFile } from 'logspool';

/** The ms that `action` takes, with the microtasks that end its task. */
async function time(action) {
  const start = performance.now();
  action();
  for (let turn = 0; turn < 10; turn++) await undefined;
  return performance.now() - start;
}

// The worker is started by the first record or by the next task, so that record shows its cost.
globalThis.timeStart = async () => ({
  configure: await time(() =>
    configure({ root: { level: 'info', appenders: [rollingFile({ ship: { url: '/intake' } })] } }),
  ),
  firstRecord: await time(() => getLogger().info('item-1 added')),
});

globalThis.ship = () => flush({ ship: true });
