import { configure, consoleAppender, getLogger } from 'logspool';

configure({ root: { level: 'info', appenders: [consoleAppender()] } });
getLogger('shop').info('item added', { sku: 'A-17' });
