import { expect, test } from 'vitest';
import { compareReleases } from '../../src/cli/compare-releases.ts';

const release = (errorSessions, sessions, fields) => ({
  sessions,
  errorSessions,
  crashSessions: 0,
  vitals: {},
  ...fields,
});
const lcp = (p75, count = 100) => release(0, 100, { vitals: { LCP: { p75, count } } });

test.each([
  ['a plain rise', release(10, 20), release(0, 20), true],
  ['a small share that doubles', release(200, 10_000), release(100, 10_000), true],
  ['a rise in crashes', release(30, 100, { crashSessions: 20 }), release(30, 100), true],
  ['a slower page', lcp(4000), lcp(2000), true],
  ['a rise that chance explains', release(4, 40), release(2, 40), false],
  ['a sure rise that is slight', release(110_000, 1e6), release(100_000, 1e6), false],
  ['one unlucky session', release(1, 10), release(0, 100_000), false],
  ['a fall', release(0, 100), release(50, 100), false],
  ['errors everywhere in both', release(100, 100), release(100, 100), false],
  ['a slower page that is still good', lcp(2000), lcp(1000), false],
  ['a slower page, seldom measured', lcp(9000, 5), lcp(2000), false],
])('%s', (_, now, before, isWorse) => {
  expect(compareReleases(now, before).worse.length > 0).toBe(isWorse);
});

test('too few sessions, or withheld shares, are said to be so', () => {
  expect(compareReleases(release(3, 3), release(0, 100))).toEqual({
    worse: [],
    unknown: expect.stringContaining('10 sessions'),
  });
  const withheld = release(null, 100, { withheld: 'only errors are shipped' });
  expect(compareReleases(release(90, 100), withheld)).toEqual({
    worse: [],
    unknown: withheld.withheld,
  });
});
