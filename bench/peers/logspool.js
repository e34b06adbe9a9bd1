import { configure, getLogger, rollingFile } from 'logspool';

configure({ root: { level: 'info', appenders: [rollingFile({ ship: { url: '/intake' } })] } });
const log = getLogger('shop.cart');

globalThis.logOne = (message, data) => log.info(message, data);
