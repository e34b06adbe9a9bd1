import { init, logger, makeBrowserOfflineTransport, makeFetchTransport } from '@sentry/browser';

init({
  dsn: `http://key@${location.host}/1`,
  tunnel: '/intake',
  enableLogs: true,
  transport: makeBrowserOfflineTransport(makeFetchTransport),
  transportOptions: { flushAtStartup: true },
});

globalThis.logOne = (message, data) => logger.info(message, data);
