import { configure, getLogger, rollingFile } from 'logspool';
import { captureAll } from 'logspool/capture';

configure({ root: { level: 'info', appenders: [rollingFile({ ship: { url: '/intake' } })] } });
captureAll();

globalThis.logOne = (message) => getLogger().info(message);
