import { afterEach, expect, test, vi } from 'vitest';
import { createLogspool } from '../../src/index.ts';
import { completeHttpErrors } from '../../src/capture/network/complete-http-errors.ts';

afterEach(() => vi.unstubAllGlobals());

function listen(name) {
  const events = [];
  const logspool = createLogspool({ name });
  logspool.configure({ root: { appenders: [{ append: (event) => events.push(event) }] } });
  const errors = () => events.map(({ errorJson }) => JSON.parse(errorJson));
  return { logspool, events, errors };
}

const thrownIn = (url, options) =>
  Object.assign(new Error('failed', options), { stack: `Error\n    at f (${url}:1:20)` });

test('an error has the debug ids of the scripts in its stacks, even when it is cut', () => {
  vi.stubGlobal('logspoolDebugIds', {
    'Error\n    at https://a.test/app.js:1:9': 'id-app',
    '@https://a.test/lib.js:1:9\n': 'id-lib',
    'global code@https://a.test/other.js:1:9': 'id-other',
  });
  const { logspool, errors } = listen('debug-ids');
  const error = thrownIn('https://a.test/app.js', { cause: thrownIn('https://a.test/lib.js') });
  logspool.getLogger().error(Object.assign(error, { bulk: 'x'.repeat(200_000), more: 1 }));
  logspool.getLogger().error(thrownIn('https://a.test/unknown.js'));
  expect(errors().map(({ debugIds }) => debugIds)).toEqual([
    { 'https://a.test/app.js': 'id-app', 'https://a.test/lib.js': 'id-lib' },
    undefined,
  ]);
});

test('an error that one logger logs again in other words says so', () => {
  const { logspool, errors } = listen('logged-before');
  const error = new Error('failed');
  const log = logspool.getLogger('shop');
  log.warn('retrying', error);
  log.error('load failed', error);
  log.error('load failed', error);
  logspool.getLogger('other').error('render failed', error);
  log.error('page failed', error);
  expect(errors().map(({ loggedBefore }) => !!loggedBefore)).toEqual([
    false,
    false,
    false,
    false,
    true,
  ]);
});

test("an HTTP client's error is completed from the captured request that it is about", () => {
  const { logspool, errors } = listen('last-failed');
  const request = { method: 'PUT', url: 'https://a.test/api/cart?q=[REDACTED]', status: 500 };
  completeHttpErrors(request);
  class HttpErrorResponse {
    name = 'HttpErrorResponse';
  }
  for (const [url, status] of [
    ['/api/cart?q=fern', 500],
    ['/api/cart', 404],
    ['/api/user', 500],
  ]) {
    logspool.getLogger().error('failed', Object.assign(new HttpErrorResponse(), { url, status }));
  }
  expect(errors()[0]).toMatchObject(request);
  expect(errors().map(({ method }) => method)).toEqual(['PUT', undefined, undefined]);
});

test('an argument is masked when the one before it ends in a secret key', () => {
  const { logspool, events } = listen('arguments');
  const log = logspool.getLogger();
  log.info('password:', 's3');
  log.warn('login', 'password:', 's3');
  log.info('user:', 'ann', 'token:', 's3', 'tries:', 2);
  expect(events.map(({ data }) => data)).toEqual([
    '[REDACTED]',
    ['password:', '[REDACTED]'],
    ['ann', 'token:', '[REDACTED]', 'tries:', 2],
  ]);
});
