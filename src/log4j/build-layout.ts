import { compilePattern, type Dialect } from '../layouts/compile-pattern.js';
import { htmlLayout } from '../layouts/html-layout.js';
import { jsonLayout } from '../layouts/json-layout.js';
import { simpleLayout } from '../layouts/simple-layout.js';
import { timeZone } from '../layouts/time-zone.js';
import { ttccLayout } from '../layouts/ttcc-layout.js';
import { xmlLayout } from '../layouts/xml-layout.js';
import type { Layout } from '../record/layout.js';
import { instantiate } from './classes.js';
import { classicDialect, enhancedDialect } from './dialects.js';
import { simpleFormatter } from './jul/simple-formatter.js';
import { xmlFormatter } from './jul/xml-formatter.js';
import { reasonOf } from './problems.js';
import type { Factory, Settings } from './settings.js';

function patterned(settings: Settings, dialect: Dialect): Layout {
  const written = settings.text('ConversionPattern') ?? '%m%n';
  // Spaces after the last line ending are an editor's leftovers.
  const pattern =
    written.trimEnd().endsWith('%n') && !/[\r\n]$/.test(written) ? written.trimEnd() : written;
  return compilePattern(pattern, dialect, (problem) =>
    settings.warn(`in ConversionPattern, ${reasonOf(problem)}`, 'ConversionPattern'),
  );
}

/** As in Java, an unknown zone is GMT. */
export function zoneIdOf(settings: Settings): string | undefined {
  const id = settings.word('TimeZone');
  if (timeZone(id)) return id;
  settings.warn('this time zone is unknown, so GMT is used', 'TimeZone');
  return 'GMT';
}

const LAYOUTS: Record<string, Factory<Layout>> = {
  PatternLayout: (settings) => patterned(settings, classicDialect()),
  EnhancedPatternLayout: (settings) => patterned(settings, enhancedDialect()),
  SimpleLayout: simpleLayout,
  TTCCLayout: (settings) =>
    ttccLayout({
      // log4j forgets its relative time when a file configures it.
      dateFormat: settings.word('DateFormat') ?? 'NULL',
      timeZone: zoneIdOf(settings),
      thread: settings.flag('ThreadPrinting'),
      logger: settings.flag('CategoryPrefixing'),
      ndc: settings.flag('ContextPrinting'),
    }),
  'xml.XMLLayout': (settings) =>
    xmlLayout({ location: settings.flag('LocationInfo'), properties: settings.flag('Properties') }),
  HTMLLayout: (settings) =>
    htmlLayout({ title: settings.text('Title'), location: settings.flag('LocationInfo') }),
  'logspool.JsonLayout': jsonLayout,
  'java.util.logging.SimpleFormatter': simpleFormatter,
  'java.util.logging.XMLFormatter': xmlFormatter,
};

/** The layout nested in an appender, if it has one that can be built. */
export function layoutOf(appender: Settings): Layout | undefined {
  const component = appender.children('layout').at(-1);
  return component && instantiate('layout', LAYOUTS, component, appender.reporter);
}
