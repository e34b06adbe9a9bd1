// The options by which `cat` and `view` are told how to read their logs.
import { statSync } from 'node:fs';
import { harmless } from '../../layouts/harmless.js';
import { readText } from '../../reading/files/lines.js';
import { MAX_CONFIG_BYTES, patternsIn } from '../../reading/formats/text/config-patterns.js';
import type { Settings, SourceSettings } from '../../reading/logs.js';
import type { SourceName } from '../../reading/open-logs.js';
import { diskFile } from './disk-file.js';
import { atPath } from './find-files.js';

const REPEATED = { type: 'string', multiple: true } as const;

/** For `parseArgs`. */
export const SOURCE_OPTIONS = {
  'from-pattern': REPEATED,
  'from-config': REPEATED,
  zone: REPEATED,
  shift: REPEATED,
  date: REPEATED,
  'time-unit': REPEATED,
  levels: REPEATED,
  encoding: REPEATED,
  maps: REPEATED,
  follow: { type: 'boolean', short: 'f' },
} as const;

/** The help for `SOURCE_OPTIONS`. */
export const SOURCE_USAGE = `  -f, --follow       keep up with files as they grow, roll over or are truncated
  --maps PATH        a source map or a build's folder, to show stacks at their source
  --from-config FILE a log4j or logback configuration that has the patterns of the text logs

What a log leaves open is assumed, and said. These overrule it, for all logs or as
in --zone server.log=UTC for one:

  --from-pattern P   the pattern that wrote a text log, such as '%d [%t] %-5p %c - %m%n'
  --zone ZONE        for times that name none: UTC, Europe/Berlin, +02:00
  --shift TIME       added to every time, for a clock that was wrong: +1.5s, -2h
  --date DAY         the first day, for times that name none: 2026-01-05
  --time-unit UNIT   for times that are numbers: s, ms, us or ns
  --levels LIST      a scale for numbers (pino, python, syslog…), or ranks: AUDIT=warn
  --encoding NAME    for text that is not UTF-8: windows-1252, shift_jis`;

/** The flag of each setting. */
export const FLAGS = {
  pattern: 'from-pattern',
  zone: 'zone',
  shift: 'shift',
  date: 'date',
  timeUnit: 'time-unit',
  levels: 'levels',
  encoding: 'encoding',
} as const satisfies Record<keyof SourceSettings, string>;

/** What `parseArgs` makes of `SOURCE_OPTIONS`. */
export type SourceFlags = { follow?: boolean } & {
  [Flag in Exclude<keyof typeof SOURCE_OPTIONS, 'follow'>]?: string[];
};

/** Joins `--shift -2h` to one argument, since `parseArgs` takes the value for another option. */
export function withNegativeValues(args: string[]): string[] {
  const joined: string[] = [];
  for (const arg of args) {
    const isValue = /^-\d/.test(arg) && /^--(shift|zone)$/.test(joined.at(-1) ?? '');
    joined.push(isValue ? `${joined.pop()}=${arg}` : arg);
  }
  return joined;
}

/** The patterns in the configurations that `--from-config` names. */
export async function configuredPatterns(flags: SourceFlags): Promise<string[]> {
  const patterns: string[] = [];
  for (const path of flags['from-config'] ?? []) {
    const file = diskFile(
      path,
      atPath(path, () => statSync(path)),
    );
    const text = await readText(file.bytes(0, MAX_CONFIG_BYTES)).catch((error: Error) => {
      throw new Error(`${path} ${error.message}.`);
    });
    const found = patternsIn(text);
    if (!found.length)
      console.error(`logspool: ${harmless(path)} names no pattern, so it is guessed.`);
    patterns.push(...found);
  }
  return patterns;
}

function isCalled({ name, files }: SourceName, wanted: string): boolean {
  const isIt = (path: string): boolean =>
    path === wanted || path.startsWith(`${wanted}/`) || path.endsWith(`/${wanted}`);
  return isIt(name) || files.some(isIt);
}

/** The settings that the flags make for these sources. Throws if one names a source that isn't there. */
export function settingsOf(flags: SourceFlags, sources: SourceName[]): Settings {
  const settings = new Map<string, SourceSettings>();
  for (const setting of Object.keys(FLAGS) as (keyof SourceSettings)[]) {
    const separator = { pattern: '\n', levels: ',' }[setting as string];
    for (const argument of flags[FLAGS[setting]] ?? []) {
      const [, wanted = '', rest = ''] = /^(.+?)=(.*)$/s.exec(argument) ?? [];
      const names = sources
        .filter((source) => wanted && isCalled(source, wanted))
        .map(({ name }) => name);
      // A pattern and a list of levels have equals signs of their own.
      if (wanted && !names.length && !separator) {
        const known = sources.map(({ name }) => name).join(', ');
        throw new Error(`--${FLAGS[setting]} names "${wanted}", but the logs are: ${known}.`);
      }
      for (const name of names.length ? names : ['*']) {
        const earlier = settings.get(name)?.[setting];
        const value =
          (earlier && separator ? earlier + separator : '') + (names.length ? rest : argument);
        settings.set(name, { ...settings.get(name), [setting]: value });
      }
    }
  }
  return Object.fromEntries(settings);
}

/** The settings of the flags, with what the user has since chosen in the page on top. */
export function overruled(settings: Settings, choices: Settings): Settings {
  const chosen = Object.entries(choices).map(([name, own]) => [
    name,
    { ...settings[name], ...own },
  ]);
  return { ...settings, ...Object.fromEntries(chosen) };
}
