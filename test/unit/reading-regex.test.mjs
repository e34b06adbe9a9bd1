import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LinearRegex } from '../../src/reading/regex/linear-regex.ts';

const pieces = String.raw`a b A é É 1 . \d \w \W \s \n \. \x61 \u00e9 [ab] [^a] [a-c\]] [] [^] ^ $ \b \B | ( ( ) ) (?: (?<n> * + ? *? {2} {1,2} {2,} {0} { } ] {,2}`;
const patterns = fc
  .array(fc.constantFrom(...pieces.split(' ')), { maxLength: 8 })
  .map((list) => list.join(''));
const texts = fc.string({ unit: fc.constantFrom(...'aabbAé1 .\n\r{}]'), maxLength: 10 });

test('accepts and matches what the platform does', () => {
  fc.assert(
    fc.property(patterns, fc.array(texts, { minLength: 8, maxLength: 8 }), (pattern, samples) => {
      let native;
      try {
        native = new RegExp(pattern, 'im');
      } catch {
        return void expect(() => new LinearRegex(pattern)).toThrow(/^Not a regular expression: /);
      }
      const regex = new LinearRegex(pattern);
      expect(samples.map((text) => regex.test(text))).toEqual(
        samples.map((text) => native.test(text)),
      );
    }),
    { seed: 5, numRuns: 8000 },
  );
});

test('finds where the matches are', () => {
  expect(new LinearRegex('\\b\\d+ ?ms').spans('a12ms 34 ms, 5MS')).toEqual([
    [6, 11],
    [13, 16],
  ]);
  expect(new LinearRegex('x*').spans('abc')).toEqual([]);
});

test.each(['(a+)+$', '(a|aa)*b', '(.*)*(.*)*x', '^(\\w+\\s?)*$'])(
  '%s answers on text that would hang backtracking',
  (pattern) => {
    const regex = new LinearRegex(pattern);
    expect(regex.test(`${'a'.repeat(100_000)}!`)).toBe(false);
    expect(regex.hasGivenUp).toBe(false);
  },
);

test('gives up on an expression whose states explode', () => {
  const regex = new LinearRegex('a.{600}x');
  const text = fc.sample(fc.constantFrom('a', 'b'), { seed: 1, numRuns: 50_000 }).join('');
  expect(regex.test(text)).toBe(false);
  expect(regex.hasGivenUp).toBe(true);
});

test.each([
  ['a(?=b)', /Lookahead/],
  ['(?<!a)b', /lookbehind/],
  ['(a)\\1', /Backreferences/],
  ['\\p{L}', /Escapes/],
  ['((a{99}){99}){99}', /repeats too much/],
  ['(){999999999}', /repeats too much/],
  ['a'.repeat(1001), /longer than 1000/],
])('refuses what it cannot match, case %#', (pattern, reason) => {
  expect(() => new LinearRegex(pattern)).toThrow(reason);
});
