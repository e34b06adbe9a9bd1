/** What an app's test does, given its runner's `expect` and way to load a module. */
module.exports = async function scenario(expect, load) {
  const { configure, flush, getLogger, MDC, memoryAppender, rollingFile } = await load('logspool');
  const { exportSession, listFiles } = await load('logspool/store');
  const { configureLog4j } = await load('logspool/log4j');
  const { captureErrors } = await load('logspool/capture');
  const { openReportDialog } = await load('logspool/report');
  const { defineViewer } = await load('logspool/viewer');

  const logs = memoryAppender();
  configure({ root: { appenders: [logs, rollingFile({ ship: { url: '/logs' } })] } });
  captureErrors();
  defineViewer();
  MDC.put('user', 'u-17');
  getLogger('shop.cart').error('payment failed', { order: 42 }, new RangeError('declined'));
  await flush();

  expect(logs.records()).toMatchObject([
    {
      level: 'ERROR',
      logger: 'shop.cart',
      message: 'payment failed',
      mdc: { user: 'u-17' },
      data: { order: 42 },
      error: { name: 'RangeError', message: 'declined' },
    },
  ]);
  expect(await listFiles()).toEqual([]);
  expect((await exportSession()).type).toBe('application/zip');
  expect(typeof openReportDialog).toBe('function');

  await configureLog4j('log4j.rootLogger=WARN');
  expect(getLogger('shop').level.name).toBe('WARN');
};
