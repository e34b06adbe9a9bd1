// The check that holds scripts and styles to the oldest browsers must find what is too new.
import { expect, test } from 'vitest';
import { findNewCss } from '../../scripts/browsers/find-new-css.mjs';
import { findNewSyntax } from '../../scripts/browsers/find-new-syntax.mjs';

test.each([
  ['a { color: light-dark(red, blue) }', ['light-dark()']],
  ['a:has(b) { color: red }', [':has']],
  ['a { b { color: red } }', ['nesting']],
  ['a { field-sizing: content }', ['field-sizing', 'field-sizing: content']],
  ['@supports (color: light-dark(red, blue)) { a { color: light-dark(red, blue) } }', []],
  ['a:is(b) { color: color-mix(in srgb, red, blue); height: 100dvh }', []],
])('%s', (css, names) => {
  expect(findNewCss(css).map(({ name }) => name)).toEqual(names);
});

test.each([
  ['use(/(?<=a)b/)', true],
  ['use(/[\\p{L}--a]/v)', true],
  ['{ using a = open(); }', true],
  ['class A { #b = c?.d ?? /(?<name>e)/u }', false],
])('%s', (code, isTooNew) => {
  expect(findNewSyntax(code) !== undefined).toBe(isTooNew);
});
