import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { getLogger } from '../../dist/index.js';
import { checkLog4j, configureLog4j, Log4jError } from '../../dist/log4j/index.js';
import { readProperties } from '../../src/log4j/properties.ts';
import { PROPERTIES, useLines, XML, xml } from '../support/log4j-samples.mjs';

const lines = useLines();
const RUNS = { seed: 4, numRuns: 500 };
const WORDS =
  /Threshold|ConversionPattern|rootLogger|[\w.]+Layout|test\.Lines|INFO|WARN|appender(-ref)?/g;
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe.each(Object.entries({ PROPERTIES, XML }))('%s gives the same', (_, clean) => {
  test.each(
    Object.entries({
      'as text': clean,
      'as text with a byte-order mark': `\ufeff${clean}`,
      'as an ArrayBuffer': new TextEncoder().encode(clean).buffer,
      'with a byte-order mark': Buffer.from(`\ufeff${clean}`),
      'with CRLF': clean.replaceAll('\n', '\r\n'),
      'with CR': clean.replaceAll('\n', '\r'),
      'in UTF-16LE': utf16(`\ufeff${clean}`),
      'in UTF-16BE': utf16(`\ufeff${clean}`).swap16(),
      'with a stray byte in a comment': Buffer.concat([
        Buffer.from(clean),
        Buffer.from(clean === XML ? '<!-- é -->' : '# é', 'latin1'),
      ]),
      ...(clean === XML && {
        'in declared Latin-1': Buffer.from(clean.replace('UTF-8', 'ISO-8859-1'), 'latin1'),
      }),
      'with trailing spaces': clean.replace(/(Layout|Lines|INFO)(?="|$)|%n$/gm, '$& \t'),
      'in upper case': clean.replace(WORDS, (word) => word.toUpperCase()),
      'in lower case': clean.replace(WORDS, (word) => word.toLowerCase()),
    }),
  )('%s', (_, source) => {
    expect(configureLog4j(source).warnings).toEqual([]);
    for (const name of ['shop', 'other'])
      for (const level of ['debug', 'info']) getLogger(name)[level](name);
    expect(lines).toEqual(['a » INFO shop\n']);
  });
});

describe('a file that cannot be read changes nothing', () => {
  const laughs = Array.from({ length: 40 }, (_, n) => n);
  test.each([
    ['log4j.rootLogger=INFO\n\nlog4j.x=\\u12', 3, /four hex digits/],
    ['\nlog4j.rootLogger=${level', 2, /no closing brace/],
    ['log4j.rootLogger=INFO\na=${b}\nb=x${a}', 2, /refers to itself: "b" -> "a" -> "b"/],
    [
      `log4j.debug=false\nv0=x\n${laughs.map((n) => `v${n + 1}=\${v${n}}\${v${n}}`).join('\n')}`,
      23,
      /more than 4 MB/,
    ],
    [`log4j.debug=false\n#${'é'.repeat(530_000)}`, undefined, /limit of 1 MB/],
    ['log4j.properties', 1, /not its name/],
    ['', undefined, /no log4j/],
    [new Uint8Array([80, 75, 3, 4, 0, 0]), undefined, /not text/],
    [undefined, undefined, /text of a file/],
    ['status=warn\nrootLogger.level=info', 2, /Log4j 2/],
    ['<Configuration>\n<Appenders/></Configuration>', 2, /Log4j 2/],
    ['<!doctype html>\n<html></html>', 2, /root element is <html>/],
    [xml('<root>\n</logger>'), 3, /does not close <root> of line 2/],
    [xml('<root a=b/>'), 2, /tag <root> is broken/],
    [xml('<root a="x & y"/>'), 2, /&amp;/],
    [xml('<!-- open'), 2, /comment is not closed/],
    ['<log4j:configuration>\n<root>', 2, /<root> is not closed/],
    [xml('&a;', '<!DOCTYPE x [<!ENTITY a "&a;">]>'), 2, /refers to itself/],
    [
      xml(
        '&e40;',
        `<!DOCTYPE x [<!ENTITY e0 "">${laughs.map((n) => `<!ENTITY e${n + 1} "&e${n};&e${n};">`).join('')}]>`,
      ),
      2,
      /more than 1 MB/,
    ],
  ])('case %#', (source, line, reason) => {
    configureLog4j(PROPERTIES);
    expect(() => configureLog4j(source, { reset: true })).toThrow(
      expect.objectContaining({ name: 'Log4jError', line, message: expect.stringMatching(reason) }),
    );
    getLogger().warn('still');
    expect(lines).toEqual(['a » WARN still\n']);
  });
});

test('properties come back as they were written', () => {
  const escape = (text) =>
    text.replace(/[^a-z]/g, (unit) =>
      /[ =:#!\\]/.test(unit)
        ? `\\${unit}`
        : `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
  const text = fc.string({ unit: fc.constantFrom(...'ab =:#!\\\n\té$') });
  fc.assert(
    fc.property(text, text, fc.constantFrom('=', ' : ', '=\\\n   '), (key, value, separator) => {
      expect([...readProperties(`\n${escape(key)}${separator}${escape(value)}`)]).toEqual([
        [key, { value, line: 2 }],
      ]);
    }),
    RUNS,
  );
});

test('a damaged file gives warnings or a Log4jError, with lines that it has', () => {
  const damage = fc.tuple(
    fc.nat(),
    fc.nat(12),
    fc.string({ unit: fc.constantFrom(...'<>&"\\${}%.,=\n x'), maxLength: 4 }),
  );
  fc.assert(
    fc.property(
      fc.constantFrom(PROPERTIES, XML),
      fc.array(damage, { maxLength: 3 }),
      (source, damages) => {
        for (const [at, cut, insert] of damages) {
          source =
            source.slice(0, at % source.length) + insert + source.slice((at % source.length) + cut);
        }
        let problems;
        try {
          problems = checkLog4j(source).warnings;
        } catch (error) {
          expect(error).toBeInstanceOf(Log4jError);
          problems = [error];
        }
        expect(
          problems.filter(({ line = 1 }) => !(line >= 1 && line <= source.split('\n').length)),
        ).toEqual([]);
      },
    ),
    RUNS,
  );
});
