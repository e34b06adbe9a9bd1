import { init, logger } from '@sentry/browser';

init({ dsn: `http://key@${location.host}/1`, tunnel: '/intake', enableLogs: true });

globalThis.logOne = (message, data) => logger.info(message, data);
