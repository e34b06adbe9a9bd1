import { configure, flush, getLogger, rollingFile } from 'logspool';

/** Gives the ms that `configure` takes: in the call, and with the microtasks that end its task. */
globalThis.timeConfigure = async () => {
  const start = performance.now();
  configure({ root: { level: 'info', appenders: [rollingFile({ ship: { url: '/intake' } })] } });
  const call = performance.now() - start;
  for (let turn = 0; turn < 10; turn++) await undefined;
  return { call, task: performance.now() - start };
};

globalThis.shipOne = () => {
  getLogger().info('item-1 added');
  return flush({ ship: true });
};
