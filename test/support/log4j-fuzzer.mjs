// Feeds the configuration readers seeded damage and the largest files they take. It runs as a
// worker thread, so that the test can cap its memory and its time.
import assert from 'node:assert/strict';
import { parentPort } from 'node:worker_threads';
import fc from 'fast-check';
import { getLogger } from '../../dist/index.js';
import { configureLog4j, Log4jError, readBundle, registerClass } from '../../dist/log4j/index.js';

const RUNS = { seed: 17, numRuns: 1500 };
const LARGEST_CHARS = 1_000_000;

const PROPERTIES = `dir=logs
log4j.rootLogger=INFO, a, r
log4j.appender.a=fuzz.Sink
log4j.appender.a.layout=com.acme.Layout
log4j.appender.a.layout.ConversionPattern=%d{HH:mm} %-5.9p \\u00e9 \\
  %c{1} %X %m%n
log4j.appender.a.filter.1=filter.ExpressionFilter
log4j.appender.a.filter.1.Expression=LEVEL >= INFO && ! ( MSG ~= 'a b' || PROP.user exists )
log4j.appender.r=com.acme.Rolling
log4j.appender.r.rollingPolicy=com.acme.Policy
log4j.appender.r.rollingPolicy.FileNamePattern=\${dir}/%d{yyyy}.%i.gz`;

const XML = `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE c [<!ENTITY p "%m&#10;"><!ENTITY r '<appender-ref ref="a"/>'><!ENTITY o SYSTEM "o.xml">]>
<log4j:configuration><!-- c --><![CDATA[ x ]]>
<appender name="a" class="fuzz.Sink"><layout class="PatternLayout">
<param name="ConversionPattern" value="&p; &lt;\${v}"/></layout></appender>
<root><level value="INFO"/>&r;&o;</root></log4j:configuration>`;

const JUL = `handlers = fuzz.Sink, java.util.logging.FileHandler, java.util.logging.MemoryHandler
shop.level = 500
java.util.logging.MemoryHandler.target = fuzz.Sink
java.util.logging.FileHandler.pattern = %h/a%u.%g.log
java.util.logging.SimpleFormatter.format = %1$tF %<tT %4$-7.3S %5$s%6$s%n`;

const PIECES = [
  ...'<>&;"\'\\${}%.,=:!#()[]/\n\r\t 09u\x1b\u202e\ud800é',
  ...[
    '<!--',
    '<?',
    '${',
    '%d{',
    '&#x',
    '__proto__',
    'constructor',
    '.layout',
    '.filter.1',
    '99999999999',
  ],
];

let failure;
registerClass('appender', 'fuzz.Sink', (_, { layout }) => ({
  append(event) {
    try {
      layout?.(event);
    } catch (error) {
      failure = error;
    }
  },
}));
console.warn = () => {};

/** Only a Log4jError may be thrown, and no message may hold what a terminal would obey. */
function load(source) {
  let problems;
  try {
    problems = configureLog4j(source, { reset: true, onWarning() {} }).warnings;
    getLogger('shop').with({ user: 'u' }).error('text', new Error('failed'));
    if (source.length < LARGEST_CHARS / 2) readBundle(source);
  } catch (error) {
    if (!(error instanceof Log4jError)) throw error;
    problems = [error];
  }
  assert.ifError(failure);
  for (const { message } of problems) {
    assert.doesNotMatch(message, /[\p{Cc}\u202e]|call stack|Cannot read prop|is not a function/u);
  }
}

const damage = fc.record({
  at: fc.nat(1000),
  cut: fc.nat(8),
  insert: fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 3 }),
});

function damaged(source, damages) {
  return damages.reduce((text, { at, cut, insert }) => {
    const start = at % text.length;
    return text.slice(0, start) + insert + text.slice(start + cut);
  }, source);
}

const sources = fc.constantFrom(PROPERTIES, XML, JUL);
const forms = fc.constantFrom(
  String,
  (text) => Buffer.from(text, 'latin1'),
  (text) => Buffer.from(text, 'utf16le'),
);
parentPort.postMessage('seeded damage');
fc.assert(
  fc.property(sources, fc.array(damage, { maxLength: 4 }), forms, (source, damages, toForm) =>
    load(toForm(damaged(source, damages))),
  ),
  RUNS,
);

const RUN_PIECES = [' ', '${', '%', '<!--', '&', '(', 'a.', "'"];
/** Where a run of one piece goes: after the first of these marks in each file. */
const PLACES = [
  [
    PROPERTIES,
    ['dir', 'dir=', 'INFO,', 'com.acme.', 'ConversionPattern=', 'Expression=', 'NamePattern='],
  ],
  [XML, ['<!DOCTYPE c [', '<root', '<root>', 'value="']],
  [JUL, ['handlers =', 'level =', 'pattern = ', 'format = ']],
];
for (const [source, marks] of PLACES) {
  for (const mark of marks) {
    // Backslashes are resolved before anything else is read, so one place in a file is enough.
    for (const piece of mark === marks.at(-1) ? ['\\', ...RUN_PIECES] : RUN_PIECES) {
      parentPort.postMessage(`a run of "${piece}" after ${mark}`);
      load(source.replace(mark, () => mark + piece.repeat(LARGEST_CHARS / piece.length)));
    }
  }
}

const MANY_LINES = [
  'logger.a#=x',
  'log4j.logger.a#=INFO, a',
  'log4j.appender.a.filter.#=x',
  'v#=${v}',
];
for (const line of MANY_LINES) {
  parentPort.postMessage(`many lines such as ${line}`);
  const count = Math.floor(LARGEST_CHARS / (line.length + 6));
  load([PROPERTIES, ...Array.from({ length: count }, (_, n) => line.replace('#', n))].join('\n'));
}
