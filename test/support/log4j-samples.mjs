import { afterEach, beforeEach, vi } from 'vitest';
import { configure } from '../../dist/index.js';
import { registerClass } from '../../dist/log4j/index.js';

/** Starts each test unconfigured, and gives what appenders of the class `test.Lines` write in it. */
export function useLines() {
  const lines = [];
  registerClass('appender', 'test.Lines', (settings, { name, layout }) => ({
    append: (event) => lines.push(`${name} ${layout?.(event) ?? event.message}`),
  }));

  beforeEach(() => {
    lines.length = 0;
    configure({});
  });
  afterEach(() => vi.restoreAllMocks());

  return lines;
}

export const PROPERTIES = `# größe
log4j.rootLogger=WARN, a
log4j.logger.shop=DEBUG
log4j.appender.a=test.Lines
log4j.appender.a.Threshold=INFO
log4j.appender.a.layout=org.apache.log4j.PatternLayout
log4j.appender.a.layout.ConversionPattern=» %p \\
  %m%n
`;

export const XML = `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE log4j:configuration SYSTEM "log4j.dtd">
<log4j:configuration xmlns:log4j="http://jakarta.apache.org/log4j/">
  <appender name="a" class="test.Lines">
    <param name="Threshold" value="INFO"/>
    <layout class="org.apache.log4j.PatternLayout">
      <param name="ConversionPattern" value="» %p %m%n"/>
    </layout>
  </appender>
  <logger name="shop"><level value="DEBUG"/></logger>
  <root><level value="WARN"/><appender-ref ref="a"/></root>
</log4j:configuration>
`;

export const xml = (body, doctype = '') =>
  `${doctype}<log4j:configuration>\n${body}\n</log4j:configuration>`;
