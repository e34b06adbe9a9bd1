// A vendor's class is mostly a thin subclass of a stock one, with the same options. The stock class
// then writes nearly the same log, which is better than none.
import type { Component } from './model.js';
import { quoted, type Reporter } from './problems.js';

/** The name and the options of an unknown class. */
interface ClassTraits {
  /** Whether its name, without the package, matches. */
  named(pattern: RegExp): boolean;
  /** Whether it has any of these options or nested components. */
  has(...names: string[]): boolean;
  option(name: string): string;
  hasAppenders: boolean;
}

/** Gives the stock class that the traits point to. */
type Guess = (traits: ClassTraits) => string | undefined;

/** What vendors call the `File` option. */
const FILE_OPTIONS = ['file', 'filename', 'logfile', 'filepath'];
/** Only EnhancedPatternLayout knows these words. */
const LONG_WORDS = /%[-\d.]*(logger|class|date|level|message|thread|throwable|properties|ndc|sn)\b/;

const serverAppender: Guess = ({ named, has, option }) => {
  if (named(/SMTP|Mail/i) || has('smtphost')) return 'net.SMTPAppender';
  if (named(/Syslog/i) || has('sysloghost')) return 'net.SyslogAppender';
  if (named(/JDBC/i) || /^\s*jdbc:/i.test(option('url'))) return 'jdbc.JDBCAppender';
  if (named(/JMSQueue/i) || has('queuebindingname')) return 'net.JMSQueueAppender';
  if (named(/JMS/i) || has('topicbindingname')) return 'net.JMSAppender';
  if (named(/SocketHub/i)) return 'net.SocketHubAppender';
  if (named(/Telnet/i)) return 'net.TelnetAppender';
  if (named(/SocketAppender$/i) || has('remotehost')) return 'net.SocketAppender';
  return undefined;
};

const fileAppender: Guess = ({ named, has }) => {
  if (has('rollingpolicy')) return 'rolling.RollingFileAppender';
  if (!has(...FILE_OPTIONS) && !named(/FileAppender$/i)) return undefined;
  const isByDate = has('datepattern') || named(/Daily|TimeBased/i);
  const isBySize = has('maxfilesize', 'maximumfilesize');
  const isComposite = has('rollingstyle', 'maxsizerollbackups') || named(/Composite/i);
  if (isComposite || (isByDate && isBySize)) return 'CompositeRollingAppender';
  if (isByDate) return 'DailyRollingFileAppender';
  if (isBySize || has('maxbackupindex') || named(/Rolling|Rotat/i)) return 'RollingFileAppender';
  return 'FileAppender';
};

const otherAppender: Guess = ({ named, has, hasAppenders }) => {
  if (has('rewritepolicy')) return 'rewrite.RewriteAppender';
  if (hasAppenders) return 'AsyncAppender';
  if (named(/Console|Stdout|Stderr/i) || has('target')) return 'ConsoleAppender';
  if (named(/NullAppender$/i)) return 'varia.NullAppender';
  return undefined;
};

const handler: Guess = ({ named, has }) => {
  if (has('directory', 'prefix')) return 'org.apache.juli.FileHandler';
  if (named(/File/i) || has('pattern')) return 'java.util.logging.FileHandler';
  if (named(/Memory/i) || has('push')) return 'java.util.logging.MemoryHandler';
  if (named(/Console|Stdout|Stderr|SystemOut/i)) return 'java.util.logging.ConsoleHandler';
  return undefined;
};

const GUESSES: Record<string, Guess> = {
  appender: (traits) => fileAppender(traits) ?? serverAppender(traits) ?? otherAppender(traits),
  handler,
  layout({ named, has, option }) {
    const isEnhanced = named(/Enhanced/i) || LONG_WORDS.test(option('conversionpattern'));
    if (has('conversionpattern') || named(/Pattern/i)) {
      return isEnhanced ? 'EnhancedPatternLayout' : 'PatternLayout';
    }
    if (named(/Json|Logstash|^Ecs/i)) return 'logspool.JsonLayout';
    if (named(/TTCC/i) || has('threadprinting', 'categoryprefixing')) return 'TTCCLayout';
    if (named(/HTML/i)) return 'HTMLLayout';
    if (named(/XML/i)) return 'xml.XMLLayout';
    if (named(/Simple/i)) return 'SimpleLayout';
    return undefined;
  },
  formatter({ named }) {
    if (named(/Json|Logstash|^Ecs/i)) return 'logspool.JsonLayout';
    return `java.util.logging.${named(/XML/i) ? 'XML' : 'Simple'}Formatter`;
  },
  rollingPolicy({ option }) {
    if (option('filenamepattern').includes('%d')) return 'rolling.TimeBasedRollingPolicy';
    if (option('filenamepattern').includes('%i')) return 'rolling.FixedWindowRollingPolicy';
    return undefined;
  },
  triggeringPolicy({ named, has }) {
    if (has('triggeringpolicy')) return 'rolling.CompositeTriggeringPolicy';
    if (has('filter')) return 'rolling.FilterBasedTriggeringPolicy';
    if (has('maxfilesize') || named(/Size/i)) return 'rolling.SizeBasedTriggeringPolicy';
    if (named(/Time|Daily/i)) return 'rolling.TimeBasedRollingPolicy';
    return undefined;
  },
  filter({ named, has }) {
    if (has('leveltomatch')) return 'varia.LevelMatchFilter';
    if (has('levelmin', 'levelmax')) return 'varia.LevelRangeFilter';
    if (has('stringtomatch')) return 'varia.StringMatchFilter';
    if (has('keytomatch')) return 'varia.MDCMatchFilter';
    if (has('loggertomatch')) return 'filter.LoggerMatchFilter';
    if (has('expression')) return 'filter.ExpressionFilter';
    if (named(/DenyAllFilter$/i)) return 'varia.DenyAllFilter';
    return undefined;
  },
};

function traitsOf({ className, params, children, appenderRefs }: Component): ClassTraits {
  const simpleName = className.slice(className.lastIndexOf('.') + 1);
  const isSet = (name: string): boolean =>
    params.has(name) || children.some(({ role }) => role === name);
  return {
    named: (pattern) => pattern.test(simpleName),
    has: (...names) => names.some(isSet),
    option: (name) => params.get(name)?.value ?? '',
    hasAppenders: appenderRefs.length > 0,
  };
}

function withFileOption(params: Component['params']): Component['params'] {
  const key = FILE_OPTIONS.find((option) => params.has(option));
  return new Map([...params].map(([name, param]) => [name === key ? 'file' : name, param]));
}

/**
 * For a component of an unknown class: the same with the stock class that its name or its options
 * point to, after a warning that says which. Undefined if they point to none.
 */
export function substituteClass(
  kind: string,
  component: Component,
  reporter: Reporter,
): Component | undefined {
  const ownKind = component.julKind ?? kind;
  const className = component.className && GUESSES[ownKind]?.(traitsOf(component));
  if (!className) return undefined;
  reporter.warn(
    component.line,
    `the ${ownKind} class ${quoted(component.className)} is unknown, so ${className} stands in for it. registerClass can add it`,
  );
  const params = ownKind === 'appender' ? withFileOption(component.params) : component.params;
  return { ...component, className, params };
}
