import { expect, test } from 'vitest';
import { configure, flush, getLogger, rollingFile, writerAppender } from '../../dist/index.js';

test('in Node, flush({ ship: true }) rejects and says what to use, and flush() works', async () => {
  const lines = [];
  const appenders = [
    rollingFile({ ship: { url: '/logs' } }),
    writerAppender((line) => lines.push(line)),
  ];
  configure({ root: { appenders } });
  getLogger('server').info('rendered');
  await expect(flush({ ship: true })).rejects.toThrow(/sent nothing.*writerAppender/);
  await flush();
  expect(lines.map((line) => JSON.parse(line).message)).toEqual(['rendered']);
});
