import { expect, test } from 'vitest';
import { stateOf } from '../../src/collector/states/state-of.ts';

const resolved = { state: 'resolved', time: 100_000, knownVersions: ['1.9.0', '1.10.0', 'abc123'] };
const before = { version: '1.9.0', last: 50_000, lastReceived: 50_000 };

test.each([
  ['a known release', '1.9.0', 200_000, 200_000, 'resolved'],
  ['a known release that did not have it', '1.10.0', 200_000, 200_000, 'resolved'],
  ['an older release that was never heard from', '1.8.3', 200_000, 200_000, 'resolved'],
  ['a later release', '1.11.0', 200_000, 200_000, 'regressed'],
  ['a later patch, by a slow clock', 'v1.9.1', 20_000, 200_000, 'regressed'],
  ['another build of the same number', '1.9.0+7', 200_000, 200_000, 'regressed'],
  ['a commit that was not known', '0fe912', 200_000, 200_000, 'regressed'],
  ['the backlog of a commit that was not known', '0fe912', -1e8, 200_000, 'resolved'],
  ['the backlog of a release between two known ones', '1.9.5', -1e8, 200_000, 'resolved'],
  ['the newest release, by a very slow clock', '1.11.0', -1e8, 200_000, 'regressed'],
  ['no release, afterwards', '', 200_000, 200_000, 'regressed'],
  ['no release, in a late backlog', '', 90_000, 200_000, 'resolved'],
  ['no release, earlier by a fast clock', '', 200_000, 90_000, 'resolved'],
])('a resolved error in %s', (_, version, last, lastReceived, state) => {
  expect(stateOf(resolved, [before, { version, last, lastReceived }])).toBe(state);
});

test.each(['ignored', 'open'])('a kind that is %s never regresses', (state) => {
  const later = { version: '2.0.0', last: 200_000, lastReceived: 200_000 };
  expect(stateOf({ ...resolved, state }, [later])).toBe(state);
});
