import { configure, consoleAppender, getLogger, MDC, rollingFile } from 'logspool';

configure({
  root: {
    level: 'info',
    appenders: [
      consoleAppender(),
      rollingFile({ file: 'app.log', maxFileSize: '1MB', maxBackups: 5, ship: { url: '/logs' } }),
    ],
  },
  loggers: { 'shop.cart': { level: 'debug' } },
});

MDC.put('user', 'u-17');
const log = getLogger('shop.cart');
log.info('item added', { sku: 'A-17' });
