import { expect, test } from 'vitest';
import { createMatcher } from '../../src/reading/query/matcher.ts';

const regex = (pattern) => createMatcher(pattern, true);
const TEXTS = ['', 'ab', 'A.b', 'x\nab1', 'É é', 'a/b c', 'aa{'];

test.each(
  String.raw`^ab b$ é \u00e9 \x61 [^a] [^] a\.b \bab\d (?<n>a)+b a{2} a\/b a\sb|\sc \w+? a{`.split(
    ' ',
  ),
)('%s matches what the platform does, in any letter case and on each line', (pattern) => {
  const native = new RegExp(pattern, 'im');
  expect(TEXTS.filter(regex(pattern).test)).toEqual(TEXTS.filter((text) => native.test(text)));
});

test('finds where the matches are', () => {
  expect(regex('\\b\\d+ ?ms').spans('😀2x2ms 34 ms, 5MS')).toEqual([
    [8, 13],
    [15, 18],
  ]);
  expect(regex('x*').spans('abc')).toEqual([]);
});

test.each(['(a+)+$', '(a|aa)*b', '(.*)*(.*)*x', '^(\\w+\\s?)*$'])(
  '%s answers on text that would hang backtracking',
  (pattern) => expect(regex(pattern).test(`${'a'.repeat(20_000)}!`)).toBe(false),
);

test.each([
  ['a(', /^Not a regular expression: missing closing \)$/],
  ['a(?=b)', /Lookahead/],
  ['(?<!a)b', /lookbehind/],
  ['(a)\\1', /Backreferences/],
  ['((a{99}){99}){99}', /repeats too much/],
  ['a{999}b{999}c{999}', /repeats too much/],
  ['a'.repeat(1001), /longer than 1000/],
])('refuses what it cannot match, case %#', (pattern, reason) => {
  expect(() => regex(pattern)).toThrow(reason);
});
