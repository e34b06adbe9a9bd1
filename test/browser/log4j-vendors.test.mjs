import { expect, test } from 'vitest';
import { openWithLog4j, storedFiles } from '../support/log4j-replay.mjs';
import { xml } from '../support/log4j-samples.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();

const PATTERN = { layout: 'PatternLayout', 'layout.ConversionPattern': '%m' };

function properties(className, options) {
  const lines = Object.entries({ ...PATTERN, ...options }).map(
    ([key, value]) => `log4j.appender.f.${key}=${value}`,
  );
  return ['log4j.rootLogger=INFO, f', `log4j.appender.f=${className}`, ...lines].join('\n');
}

const WINDOW = {
  File: 'a.log',
  RollingPolicy: 'com.acme.Policy',
  'RollingPolicy.FileNamePattern': 'a.%i.log',
  TriggeringPolicy: 'com.acme.Trigger',
  'TriggeringPolicy.MaxFileSize': 2,
};

/** Each case logs a and b on one day, and c on the next. */
test.each([
  [
    'a daily appender, by its name',
    properties('com.acme.DailyRollingFileAppender', { File: 'a.log' }),
    { 'a.log.2031-01-05': 'ab', 'a.log': 'c' },
    ['DailyRollingFileAppender stands in'],
  ],
  [
    'a rolling appender, by its options',
    properties('com.acme.Main', { FileName: 'a.log', MaxFileSize: 2 }),
    { 'a.log.1': 'ab', 'a.log': 'c' },
    ['so RollingFileAppender stands in'],
  ],
  [
    'policies, by their options',
    properties('com.acme.Rolling', WINDOW),
    { 'a.1.log': 'ab', 'a.log': 'c' },
    ['rolling.RollingFileAppender', 'FixedWindowRollingPolicy', 'SizeBasedTriggeringPolicy'],
  ],
  [
    'a policy that points to nothing',
    properties('rolling.RollingFileAppender', { File: 'a.log', RollingPolicy: 'com.acme.Policy' }),
    { 'a.log': 'abc' },
    ['"a.log" is still written', '"com.acme.Policy" is unknown'],
  ],
  [
    'no policy at all',
    properties('rolling.RollingFileAppender', { File: 'a.log' }),
    { 'a.log': 'abc' },
    ['"a.log" is still written'],
  ],
  [
    'a layout and a filter',
    properties('FileAppender', {
      File: 'a.log',
      layout: 'com.acme.MyLayout',
      'layout.ConversionPattern': '%level %m;',
      'filter.1': 'com.acme.Quiet',
      'filter.1.StringToMatch': 'b',
      'filter.1.AcceptOnMatch': false,
    }),
    { 'a.log': 'INFO a;INFO c;' },
    ['EnhancedPatternLayout stands in', 'StringMatchFilter stands in'],
  ],
  [
    'a wrapper, a policy and a layout in XML',
    xml(`<appender name="w" class="com.acme.Wrapper"><appender-ref ref="f"/></appender>
      <appender name="f" class="org.apache.log4j.rolling.RollingFileAppender">
        <rollingPolicy class="com.acme.P"><param name="FileNamePattern" value="%d{dd}.log"/></rollingPolicy>
        <layout class="com.acme.MyPatternLayout"><param name="ConversionPattern" value="%m"/></layout>
      </appender><root><appender-ref ref="w"/></root>`),
    { '05.log': 'ab', '06.log': 'c' },
    ['AsyncAppender stands in', 'TimeBasedRollingPolicy stands in', 'so PatternLayout stands in'],
  ],
  [
    'a handler and a formatter of java.util.logging',
    `handlers = com.acme.SafeFileHandler
    com.acme.SafeFileHandler.pattern = a.log
    com.acme.SafeFileHandler.formatter = com.acme.Lines
    com.acme.Lines.format = %5$s`,
    { 'a.log': 'abc' },
    ['logging.FileHandler stands in', 'SimpleFormatter stands in'],
  ],
  [
    "Tomcat's handlers",
    `handlers = 1catalina.org.apache.juli.AsyncFileHandler, 2other.org.apache.juli.FileHandler
    .handlers = 1catalina.org.apache.juli.AsyncFileHandler
    1catalina.org.apache.juli.AsyncFileHandler.prefix = catalina.
    java.util.logging.SimpleFormatter.format = %5$s`,
    { 'logs/catalina.2031-01-05.log': 'ab', 'logs/catalina.2031-01-06.log': 'c' },
    [],
  ],
])("a vendor's class keeps its log: %s", async (_, source, files, expectedWarnings) => {
  const page = await openWithLog4j(scene);
  const warnings = await page.evaluate((source) => {
    let day = 5;
    Date.now = () => Date.UTC(2031, 0, day);
    const { warnings } = window.log4j.configureLog4j(source);
    for (const message of 'ab') logspool.getLogger().info(message);
    day++;
    logspool.getLogger().info('c');
    return warnings.map(({ message }) => message);
  }, source);
  expect(await storedFiles(page)).toEqual(files);
  expect(warnings).toEqual(expectedWarnings.map((text) => expect.stringContaining(text)));
});
