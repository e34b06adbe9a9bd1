import { configure, flush, getLogger, rollingFile, setConsent, status } from 'logspool';
import { readRecords } from 'logspool/store';

const warnings = [];
console.warn = (text) => warnings.push(text);
addEventListener('error', ({ message }) => warnings.push(`uncaught: ${message}`));
addEventListener('unhandledrejection', ({ reason }) => warnings.push(`unhandled: ${reason}`));

async function stored() {
  const messages = [];
  for await (const { message } of readRecords({ file: 'app.log' })) messages.push(message);
  return messages;
}

/** The same set-up for a page, a service worker and an extension. The test drives `app`. */
export function setUpLogging(url = '/logs', interval = 100) {
  const headers = async ({ refresh }) => ({ 'x-app': refresh ? 'shop, signed in again' : 'shop' });
  const ship = { url, interval, headers };
  configure({ root: { level: 'info', appenders: [rollingFile({ file: 'app.log', ship })] } });
  globalThis.app = { log: getLogger('shop'), flush, setConsent, status, stored, warnings };
}
