import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as logspool from '../../dist/index.js';
import { readBundle } from '../../dist/log4j/index.js';

const { configure, getLogger, memoryAppender, patternLayout } = logspool;
const log = getLogger('shop.cart');

function written(layout, act, configuration) {
  const memory = memoryAppender({ layout });
  configure({ root: { level: 'all', appenders: [memory] }, ...configuration });
  act();
  return memory.lines().join('');
}

const failure = (message, stack, options) => Object.assign(new Error(message, options), { stack });

describe('errors and data', () => {
  const cause = failure('refused', 'connect@https://a.test/net.js:3:1\n');
  const error = Object.assign(
    failure('failed', 'Error: failed\n    at pay (https://a.test/pay.js:7:2)', { cause }),
    { code: 7, token: 't' },
  );
  const trace = [
    'Error: failed {"code":7,"token":"[REDACTED]"}',
    '\tat pay (https://a.test/pay.js:7:2)',
    'Caused by: Error: refused',
    '\tat connect@https://a.test/net.js:3:1',
  ];
  const lines = (pattern, thrown = error) =>
    written(patternLayout(pattern), () => log.error('oh', {}, thrown)).split('\n');

  test('the stack and the causes follow the line, redacted', () => {
    expect(lines('%m%n')).toEqual(['oh', ...trace, '']);
    expect(lines('%m%n', 'just text')).toEqual(['oh', 'just text', '']);
    expect(lines('%m%n', { status: 500 })).toEqual(['oh', '{"status":500}', '']);
  });

  test('%throwable takes their place', () => {
    expect(lines('%throwable%m')).toEqual([...trace, 'oh']);
    expect(lines('%throwable{short}%m')).toEqual([trace[0], 'oh']);
    expect(lines('%throwable{-2}%m')).toEqual([trace[0], trace[1], 'oh']);
    expect(lines('%throwable{none}%m')).toEqual(['oh']);
  });

  test.each(['simpleLayout', 'ttccLayout', 'xmlLayout', 'htmlLayout'])(
    '%s keeps the cause',
    (name) => {
      expect(written(logspool[name](), () => log.error('oh', error))).toContain(
        'Caused by: Error: refused',
      );
    },
  );

  test('%data is the redacted snapshot', () => {
    expect(
      written(patternLayout('%m %data'), () => log.info('in', { user: 'a', password: 'b' })),
    ).toBe('in {"user":"a","password":"[REDACTED]"}');
  });
});

test.each(['', '%', '%q', '%5', '%.m', '%d{yyyy', '%d{qq}', '%d{HH}{Mars/Base}', '%99999999m', 7])(
  'the broken pattern %j is refused by name',
  (pattern) => {
    expect(() => patternLayout(pattern)).toThrow(
      RegExp(`pattern must be .*got "?${`${pattern}`.replace(/[{}.]/g, '\\$&')}`),
    );
  },
);

test('any pattern is refused or formats, and a message is never read as one', () => {
  const pattern = fc.string({ unit: fc.constantFrom(..."%%%{}-.19cdXxpn' y"), maxLength: 12 });
  fc.assert(
    fc.property(pattern, fc.string(), (pattern, message) => {
      let layout;
      try {
        layout = patternLayout(`%m|${pattern}`);
      } catch (error) {
        return void expect(error.message).toMatch(/^logspool: pattern must be/);
      }
      expect(written(layout, () => log.info(message)).startsWith(`${message}|`)).toBe(true);
    }),
    { seed: 4, numRuns: 500 },
  );
});

describe('location', () => {
  test('is the caller, and the stack is only taken when the layout asks', () => {
    class Cart {
      add() {
        log.info('');
      }
    }
    expect(written(patternLayout('%C %M %F'), () => new Cart().add())).toBe(
      'Cart add log4j-layouts.test.mjs',
    );
    expect(
      written(
        (event) => `${event.callStack}`,
        () => log.info(''),
      ),
    ).toBe('undefined');
  });

  test.each([
    [
      'Error\n    at a\n    at b\n    at async Cart.add [as put] (https://a.test/cart.js?key=s:12:3)',
      'Cart.add(cart.js:12)',
    ],
    ['Error\n    at a\n    at b\n    at https://a.test/@app/main.js:1:20', 'main.?(main.js:1)'],
    ['a@x:1:1\nb@x:1:1\nadd/<@https://a.test/@app/cart.js:12:3', 'cart.add(cart.js:12)'],
    ['a@x:1:1\nb@x:1:1\nmodule code@https://a.test/main.js:4:3', 'main.?(main.js:4)'],
    [undefined, '?.?(?:?)'],
  ])('is read from %j', (callStack, place) => {
    expect(patternLayout('%l')({ callStack })).toBe(place);
  });
});

test("users' text cannot become markup", () => {
  const text = '</td><script>"]]>\0';
  const act = () =>
    getLogger(text)
      .with({ [text]: text })
      .info(text, new Error(text));
  const html = logspool.htmlLayout({ title: text });
  expect(html.header() + written(html, act)).not.toContain('<script>');
  const xml = written(logspool.xmlLayout({ properties: true }), act);
  expect(xml.replace(/<!\[CDATA\[.*?\]\]>/gs, '')).not.toContain('<script>');
  expect(xml).not.toContain('\0');
});

test('a message is rendered by its nearest class', () => {
  class Fruit {}
  class Apple extends Fruit {}
  class Cox extends Apple {}
  const render = logspool.renderers([Fruit, () => 'fruit'], ['Apple', () => 'apple']);
  const act = () => [new Fruit(), new Cox(), { a: 1 }].forEach((message) => log.info(message));
  expect(written(patternLayout('%m '), act, { render })).toBe('fruit apple {"a":1} ');
});

test('a custom level has its place among the others', () => {
  const notice = logspool.defineLevel('notice', 25_000);
  const act = () => ['info', 'NOTICE', 'warn'].forEach((level) => log.log(level, ''));
  expect(written(patternLayout('%p '), act, { threshold: notice })).toBe('NOTICE WARN ');
  expect(() => logspool.defineLevel('info', 1)).toThrow(/value of INFO must be 20000/);
});

test('a resource bundle falls back from region to language to base', () => {
  const bundles = {
    '': { base: "it''s '{0}' {0}", files: '{0,choice,0#no files|1#one file|1<{0} files}' },
    de: readBundle('sum = Summe {0} f\\u00fcr {1}'),
    de_AT: { hello: 'Servus' },
    fr: { base: 'non' },
  };
  const text = logspool.resourceBundle(bundles, 'de-AT');
  expect([
    text('hello'),
    text('sum', 0.5, '{0}'),
    text('base', 'x'),
    text('files', 3),
    text('toString'),
  ]).toEqual(['Servus', 'Summe 0,5 für {0}', "it's {0} x", '3 files', 'toString']);
});
