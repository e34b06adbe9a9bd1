import { expect, test } from 'vitest';
import { stateOf } from '../../src/collector/states/state-of.ts';

const resolved = { state: 'resolved', time: 100, knownVersions: ['1.9.0', '1.10.0', 'abc123'] };
const before = { version: '1.9.0', last: 50, lastReceived: 50 };

test.each([
  ['a known release', '1.9.0', 200, 200, 'resolved'],
  ['a known release that did not have it', '1.10.0', 200, 200, 'resolved'],
  ['an older release that was never heard from', '1.8.3', 200, 200, 'resolved'],
  ['a later release', '1.11.0', 200, 200, 'regressed'],
  ['a later patch, by a slow clock', 'v1.9.1', 20, 200, 'regressed'],
  ['another build of the same number', '1.9.0+7', 200, 200, 'regressed'],
  ['a commit that was not known', '0fe912', 200, 200, 'regressed'],
  ['no release, afterwards', '', 200, 200, 'regressed'],
  ['no release, in a late backlog', '', 90, 200, 'resolved'],
  ['no release, earlier by a fast clock', '', 200, 90, 'resolved'],
])('a resolved error in %s', (_, version, last, lastReceived, state) => {
  expect(stateOf(resolved, [before, { version, last, lastReceived }])).toBe(state);
});

test.each(['ignored', 'open'])('a kind that is %s never regresses', (state) => {
  const later = { version: '2.0.0', last: 200, lastReceived: 200 };
  expect(stateOf({ ...resolved, state }, [later])).toBe(state);
});
