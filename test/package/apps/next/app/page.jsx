import { configure, consoleAppender, flush, getLogger, rollingFile } from 'logspool';
import Shop from './shop.jsx';

export const dynamic = 'force-dynamic';

export default async function Page() {
  configure({ root: { appenders: [consoleAppender(), rollingFile({ ship: { url: '/logs' } })] } });
  getLogger('page').info('rendered on the server');
  await flush();
  return <Shop />;
}
