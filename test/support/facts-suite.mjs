// The answers about people, times, counts and releases that every back end must give.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { HOSTILE, ids } from './collector.mjs';
import { apiOf, at, FIREFOX, reportZip } from './search-suite.mjs';

const DAY_MS = 86_400_000;
const shop = (version, more) => ({ name: 'shop', version, ...more });
const failed = (message, more) => ({ level: 'ERROR', message, ...more });
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).flat();

/** Records a minute apart, in this order. */
const inOrder = (list, start = 0) => list.map((fields, index) => at(start + index, fields));

export function factsSuite(start) {
  async function startWith(...batches) {
    const { writer, reader } = await start();
    const api = apiOf(reader);
    for (const batch of batches) {
      expect((await writer.post(batch)).status).toBe(200);
      await api.rows('apps');
    }
    const messages = async (parameters) =>
      (await api.rows('errors', parameters)).map(({ message }) => message);
    return { writer, reader, api, messages, change: apiOf(writer).send };
  }

  describe('a user', () => {
    const carol = { userId: 17, email: 'carol@example.org' };
    const VISITS = inOrder([
      {
        session: 'shared',
        ...failed('before the sign-in'),
        data: { url: '/?to=carol@example.org' },
      },
      { session: 'shared', mdc: { ...carol, order: 5 }, ...failed("Carol's") },
      { session: 'shared', mdc: { userId: 17 } },
      { session: 'shared', mdc: { user: 'dave' }, ...failed("Dave's") },
      { session: 'phone', mdc: { user: { id: 17 } } },
      { session: 'other', mdc: { order: 17 } },
    ]);

    test('is a person under any usual key, with what their visits logged before the sign-in', async () => {
      const { api, messages } = await startWith(VISITS.slice(0, 1), VISITS.slice(1));
      for (const filter of [{ user: 17 }, { 'mdc.user': 17 }, { 'mdc.user_id': 17 }]) {
        expect(ids(await api.rows('records', filter))).toEqual(['w:0', 'w:1', 'w:2', 'w:4']);
        expect((await messages(filter)).sort()).toEqual(["Carol's", 'before the sign-in']);
      }
      expect(await api.rows('sessions', { user: carol.email })).toMatchObject([
        { id: 'shared', user: '17', mdc: { userId: 17 }, count: 3, errors: 2 },
      ]);
      expect(ids(await api.rows('records', { 'mdc.order': 5 }))).toEqual(['w:1']);
      expect(await api.rows('sessions', { user: HOSTILE })).toEqual([]);
      expect(await api.rows('errors', { sort: 'users' })).toMatchObject([
        { message: 'before the sign-in', users: 2 },
        { users: 1 },
        { users: 1 },
      ]);
    });

    test('has no part in the anonymous records of senders that name no session', async () => {
      const { api, change } = await startWith(
        inOrder([
          { session: '', mdc: carol },
          { session: '', ...failed('x') },
        ]),
      );
      expect(ids(await api.rows('records', { user: 17 }))).toEqual(['w:0']);
      for (const filter of [{}, { level: 'error' }])
        expect(await api.rows('errors', filter)).toMatchObject([{ users: 0 }]);
      await change('erase', { user: '17' });
      expect(ids(await api.rows('records'))).toEqual(['w:1']);
    });

    test("is erased with those visits, less another user's part", async () => {
      const { api, change, messages } = await startWith(VISITS);
      const { body } = await change('erase', { user: carol.email });
      expect([body.failed, body.removed.at(-1).count]).toEqual([[], 3]);
      expect(ids(await api.rows('records', { limit: 10 }))).toEqual(['w:3', 'w:4', 'w:5']);
      expect(await messages()).toEqual(["Dave's"]);
      expect(await api.rows('sessions', { user: 'dave' })).toMatchObject([
        { id: 'shared', count: 1 },
      ]);
    });
  });

  test('a clock that is years off counts at its arrival, and a backlog at its own time', async () => {
    const ago = (days) => new Date(Date.now() - days * DAY_MS).toISOString();
    const sent = inOrder([
      { session: 'backlog', time: ago(6), app: shop('old'), ...failed('x') },
      { session: 'right', time: ago(1), app: shop('middle'), ...failed('x') },
      { session: 'behind', time: ago(900), app: shop('new'), ...failed('x'), received: ago(900) },
      { session: 'ahead', time: ago(-1100), app: shop('new'), ...failed('x') },
    ]);
    const { api } = await startWith(sent);
    const isNow = (time) => Math.abs(Date.parse(time) - Date.now()) < 60_000;
    const recent = await api.rows('records', { from: ago(0.5), to: ago(-0.5) });
    expect(recent).toMatchObject(sent.slice(2).map(({ id, time }) => ({ id, time })));
    expect(recent.map(({ received }) => isNow(received))).toEqual([true, true]);
    expect(ids(await api.rows('sessions', { from: ago(0.5) })).sort()).toEqual(['ahead', 'behind']);
    const [kind] = await api.rows('errors');
    expect(kind).toMatchObject({ first: sent[0].time, versions: ['old', 'middle', 'new'] });
    expect(isNow(kind.last)).toBe(true);
  });

  describe('a kind of error', () => {
    const error = {
      name: 'TypeError',
      message: 'no card',
      stack: 'TypeError: no card\n    at t (https://shop.test/assets/pay-B7xk2Qd1.js:1:1)',
    };
    const uncaught = failed('Uncaught TypeError: no card', { logger: 'capture.errors', error });

    test('counts folded repeats, and a failure that two places log once', async () => {
      const folded = {
        ...uncaught,
        message: `${uncaught.message} (500 times in all)`,
        data: { count: 499, total: 500 },
      };
      const boundary = failed('a component failed', { logger: 'shop.boundary', error });
      const sent = inOrder([
        ...times(2, () => boundary),
        ...times(5, () => failed('logged five times')),
        ...[uncaught, folded, { ...boundary, session: 's2' }],
      ]);
      const { api } = await startWith(sent.slice(0, 8), sent.slice(6));
      for (const filter of [{}, { from: at(0).time }]) {
        const kinds = await api.rows('errors', filter);
        expect(kinds).toMatchObject([{ count: 501, sessions: 2 }, { count: 5 }]);
        expect(sum(kinds[0].trend.counts)).toBe(501);
      }
    });

    test('keeps its first release under a filter, belongs to its app, and is sorted in four ways', async () => {
      const { api, messages } = await startWith(
        inOrder([
          ...times(3, () => failed('old', { app: shop('1.9') })),
          ...times(2, (n) =>
            failed('wide', { app: shop('1.9'), session: `u${n}`, mdc: { user: n } }),
          ),
          failed('new', { app: shop('1.10', { environment: 'staging' }) }),
          failed('wide', { app: shop('1.10') }),
          failed('old', { app: shop('1.10') }),
          failed('old', { app: shop('1.8') }),
          failed('old', { app: { name: 'admin' } }),
          failed('Script error.', { app: shop('1.10'), logger: 'capture.errors' }),
        ]),
      );
      const orders = { count: 'old wide new', recent: 'old wide new', new: 'new wide old' };
      for (const filter of [{ app: 'shop' }, { app: 'shop', to: at(20).time }]) {
        for (const [sort, order] of Object.entries(orders)) {
          expect((await messages({ ...filter, sort })).join(' '), sort).toBe(order);
        }
        expect((await messages({ ...filter, sort: 'users' }))[0]).toBe('wide');
      }
      expect(await messages({ app: 'shop', noise: 'true' })).toContain('Script error.');
      expect(await messages({ environment: 'staging' })).toEqual(['new']);
      expect(await api.rows('errors', { app: 'admin' })).toMatchObject([
        { app: 'admin', count: 1 },
      ]);
      expect(await api.rows('errors', { version: '1.10', text: 'old' })).toMatchObject([
        {
          count: 1,
          first: at(0).time,
          versions: ['1.8', '1.9', '1.10'],
          firstRecord: { id: 'w:0' },
        },
      ]);
      expect(await api.rows('apps')).toEqual([
        { app: 'admin', environments: [], last: at(9).time },
        { app: 'shop', environments: ['staging'], last: at(10).time },
      ]);
    });

    test('is split by source maps that arrive late, and its former id still finds it', async () => {
      const { api, change } = await startWith(
        inOrder(['1.1', '1.1', '1.2'].map((version) => ({ ...uncaught, app: shop(version) }))),
      );
      const [merged, ...others] = await api.rows('errors');
      expect([merged.count, others]).toEqual([3, []]);
      for (const [version, source] of [
        ['1.1', 'card.ts'],
        ['1.2', 'address.ts'],
      ]) {
        const map = {
          version: 3,
          sources: [source],
          sourcesContent: ['pay()'],
          names: [],
          mappings: 'AAAA',
        };
        await change(`maps?version=${version}&path=assets/pay-B7xk2Qd1.js.map`, map);
      }
      const split = [
        {
          count: 2,
          versions: ['1.1'],
          place: { source: expect.stringContaining('card.ts'), line: 1 },
        },
        { count: 1, versions: ['1.2'], place: { source: expect.stringContaining('address.ts') } },
      ];
      expect(await api.rows('errors')).toMatchObject(split);
      expect(await api.rows('errors', { error: merged.id })).toMatchObject(split);
    });

    test('says what sets its sessions apart, and nothing where nothing does', async () => {
      const step = (session, message) => ({ session, logger: 'capture.interactions', message });
      const sent = times(120, (n) => {
        const session = `s${n}`;
        const own = [
          { session, mdc: { plan: n % 4 ? 'free' : 'team', shard: n % 7 } },
          ...(n % 4
            ? []
            : [
                step(session, 'click "Export"'),
                failed('planted', { session }),
                step(session, 'click "Help"'),
              ]),
          ...(n % 5 ? [] : [failed('random', { session })]),
          ...(n < 3 ? [failed('rare', { session, mdc: { rare: true } })] : []),
        ];
        return own.map((it) => ({ ...it, app: shop('1.0') }));
      });
      const { api } = await startWith(inOrder(sent));
      const kinds = await api.rows('errors');
      const traitsOf = (message) =>
        api.rows('traits', { error: kinds.find((it) => it.message === message).id });
      expect(await traitsOf('planted')).toEqual({
        sessions: 30,
        otherSessions: 90,
        traits: [
          { type: 'mdc', key: 'plan', value: 'team', share: 1, otherShare: 0 },
          { type: 'step', value: 'click "Export"', share: 1, otherShare: 0 },
        ],
      });
      for (const message of ['random', 'rare'])
        expect((await traitsOf(message)).traits).toEqual([]);
    });

    test('is compared with a fair sample of many sessions, also where ids follow time', async () => {
      const sent = times(3000, (n) => {
        const fields = { session: `s${1000 + n}`, app: shop(n < 1700 ? '1.0' : '2.0') };
        return [n % 25 ? fields : failed('in any release', fields)];
      });
      const { api } = await startWith(inOrder(sent));
      const [{ id }] = await api.rows('errors');
      const compared = { sessions: 120, otherSessions: 1500, traits: [] };
      expect(await api.rows('traits', { error: id })).toEqual(compared);
    });
  });

  describe('releases', () => {
    const vital = (id, value, route) => ({
      logger: 'capture.vitals',
      data: { name: 'LCP', id, value, route },
    });
    const visit = (session, version, ...rest) =>
      [{ mdc: { user: session[0] } }, ...rest].map((it) => ({
        session,
        app: shop(version),
        ...it,
      }));
    const crash = { level: 'FATAL', logger: 'capture.health', data: { type: 'crash' } };

    test('tell their sessions, new kinds and vitals, also by route', async () => {
      const sent = inOrder([
        ...visit('a1', '1.9', failed('old'), vital('v0', 900, '/')),
        ...visit('a2', '1.10', vital('v1', 9000, '/orders/17'), failed('old'), failed('new')),
        ...visit('b2', '1.10', vital('v2', 200.5, '/orders/18?tab=1'), crash),
        ...visit(
          'a3',
          '1.10',
          vital('v3', 300, '/'),
          failed('Script error.', { logger: 'capture.errors' }),
        ),
        ...visit('a4', '1.10', vital('v4', 400, '/orders/19'), vital('v1', 100, '/orders/17')),
        ...visit('c1', '1.9'),
      ]);
      const { api } = await startWith(sent.slice(0, 9), sent.slice(7));
      const [latest, before] = await api.rows('releases');
      expect(latest).toEqual({
        ...{ app: 'shop', version: '1.10', previous: '1.9', first: at(3).time, last: at(15).time },
        ...{
          sessions: 4,
          partialSessions: 0,
          users: 2,
          errorSessions: 2,
          crashSessions: 1,
          newErrors: 2,
        },
        vitals: { LCP: { p75: 300, count: 4 } },
      });
      expect(before).toMatchObject({ version: '1.9', sessions: 2, errorSessions: 1, newErrors: 1 });
      expect(await api.rows('releases', { limit: 1 })).toEqual([latest]);
      expect(await api.rows('releases', { version: '1.9' })).toEqual([before]);
      expect(await api.rows('releases', { environment: 'staging' })).toEqual([]);
      expect(await api.rows('vitals', { version: '1.10' })).toEqual([
        {
          app: 'shop',
          version: '1.10',
          route: '/orders/:id',
          vitals: { LCP: { p75: 400, count: 3 } },
        },
        { app: 'shop', version: '1.10', route: '/', vitals: { LCP: { p75: 300, count: 1 } } },
      ]);
    });

    test('rest on the sessions that ship their whole log, or withhold their shares', async () => {
      const partly = (records) => records.map((it) => ({ ...it, partial: true }));
      const { api } = await startWith(
        inOrder([
          ...visit('a1', '1.0', failed('x')),
          ...times(3, (n) => visit(`b${n}`, '1.0', vital(`v${n}`, 100, '/'))),
          ...times(20, (n) =>
            partly(visit(`c${n}`, '1.0', failed('x'), vital(`p${n}`, 9000, '/'))),
          ),
          ...partly(visit('d1', '1.1', failed('x'))),
          failed('x', { session: 'e1', app: { name: 'quiet', version: '1' } }),
        ]),
      );
      const withheld = { sessions: 1, errorSessions: null, crashSessions: null };
      expect(await api.rows('releases')).toMatchObject([
        { ...withheld, withheld: expect.stringContaining('below WARN') },
        { ...withheld, withheld: expect.stringContaining('only a part') },
        {
          sessions: 4,
          partialSessions: 20,
          errorSessions: 1,
          vitals: { LCP: { p75: 100, count: 3 } },
        },
      ]);
    });

    test("are not distorted by a session that only a user's report has brought", async () => {
      const { api, writer } = await startWith(inOrder(visit('a1', '1.0')));
      const reported = inOrder(visit('b1', '1.0', failed('x')), 10);
      await writer.post(reportZip({ browser: { userAgent: FIREFOX } }, reported), {}, '/sessions');
      expect(await api.rows('releases')).toMatchObject([
        { sessions: 1, partialSessions: 1, errorSessions: 0 },
      ]);
    });
  });

  test('a live view catches up by its cursor, whatever the size and age of a backlog', async () => {
    const { api, writer } = await startWith([at(0, { session: 'other' })]);
    let { next: cursor } = await api.page('live', { session: 's1' });
    const backlog = times(1200, (n) => at(n + 1));
    await writer.post([...backlog, at(5000, { session: 'other' })]);
    const seen = [];
    async function poll() {
      const { rows, next } = await api.page('live', { session: 's1', cursor, limit: 500 });
      cursor = next;
      return seen.push(...rows);
    }
    await expect.poll(poll, { timeout: 15_000 }).toBe(backlog.length);
    await poll();
    expect(ids(seen)).toEqual(ids(backlog));
  });

  test('no value in any field of a record stops an answer', async () => {
    const odd = fc.constantFrom(
      null,
      true,
      -1,
      0.5,
      1e300,
      2 ** 53,
      '',
      'LCP',
      'hang',
      `${HOSTILE}\0\ud800`,
      [],
      [[]],
      { toString: 1 },
    );
    const object = (...keys) =>
      fc.oneof(
        odd,
        fc.record(Object.fromEntries(keys.map((key) => [key, odd])), { requiredKeys: [] }),
      );
    const fields = fc.record({
      level: fc.constantFrom('INFO', 'ERROR'),
      logger: fc.constantFrom(
        ...['vitals', 'navigation', 'health', 'errors', 'network', 'interactions'].map(
          (it) => `capture.${it}`,
        ),
      ),
      session: fc.constantFrom('', 's', `${HOSTILE}\0\ud800`),
      app: object('name', 'version', 'environment'),
      mdc: object('user', 'email', 'toString', HOSTILE).map((it) =>
        it && typeof it === 'object' ? it : {},
      ),
      data: fc.oneof(
        object(
          'type',
          'to',
          'url',
          'count',
          'total',
          'fingerprint',
          'status',
          'method',
          'componentStack',
        ),
        fc.record({ name: fc.constant('LCP'), value: odd, id: odd, route: odd }),
      ),
      error: object('name', 'message', 'stack', 'cause', 'debugIds'),
      ...{ browser: odd, partial: fc.oneof(odd, fc.constant(undefined)), received: odd },
    });
    const ends = ['0000-01-01T00:00:00+23:59', '9999-12-31T23:59:59.999-23:59'];
    const sent = inOrder(fc.sample(fields, { numRuns: 600, seed: 3 })).map((it, n) => ({
      ...it,
      time: ends[n % 9] ?? it.time,
    }));
    const { api } = await startWith(sent);
    expect(sum((await api.rows('sessions')).map(({ count }) => count))).toBe(sent.length);
    expect(await api.allPages('records', { limit: 250 })).toHaveLength(sent.length);
    const kinds = await api.rows('errors', { noise: 'true' });
    expect(await api.rows('errors', { noise: 'true', level: 'info' })).toEqual(kinds);
    for (const route of ['releases', 'vitals']) expect(await api.rows(route)).not.toEqual([]);
    expect((await api.rows('traits', { error: kinds[0].id })).sessions).toBeGreaterThan(0);
  });

  test('a list of thousands of sessions with long ids comes whole', async () => {
    const sent = times(3000, (n) =>
      at(n / 10, { session: `${n}`.padStart(60, "'é"), mdc: { user: 'ann' } }),
    );
    const { api, change } = await startWith(sent);
    expect(await api.rows('sessions', { limit: 5000 })).toHaveLength(sent.length);
    expect((await change('erase', { user: 'ann' })).body.removed.at(-1).count).toBe(sent.length);
    expect(await api.rows('sessions')).toEqual([]);
  });
}
