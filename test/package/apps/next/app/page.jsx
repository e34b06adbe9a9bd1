import { configure, consoleAppender, flush, getLogger, rollingFile } from 'logspool';
import Shop from './shop.jsx';

export default async function Page({ searchParams }) {
  const { ship } = await searchParams;
  configure({ root: { appenders: [consoleAppender(), rollingFile({ ship: { url: ship } })] } });
  getLogger('page').info('rendered on the server');
  await flush({ ship: true });
  return <Shop />;
}
