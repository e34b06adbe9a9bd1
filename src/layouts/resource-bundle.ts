import { invalid } from '../options/check.js';
import { attempt } from '../platform/attempt.js';

/** Message texts by key. */
export type Bundle = Readonly<Record<string, string>>;

const PIECE = /''|'((?:[^']|'')*)'?|\{(\d+)(?:,\s*(\w+)\s*(?:,((?:[^{}]|\{[^{}]*\})*))?)?\}/g;

/** Picks from `0#none|1#one|1<many`. */
function choose(choices: string, value: number): string {
  const options = choices.split('|').map((choice) => /^(.*?)([#<≤])(.*)$/s.exec(choice) ?? []);
  const chosen = options.findLast(([, limit, sign]) =>
    sign === '<' ? value > Number(limit) : value >= Number(limit),
  );
  return (chosen ?? options[0])?.[3] ?? '';
}

function formatValue(value: unknown, type = '', style = '', locale?: string): string {
  if (type === 'date' || type === 'time') {
    const options = { [`${type}Style`]: /^(short|long|full)$/.test(style) ? style : 'medium' };
    return new Intl.DateTimeFormat(locale, options).format(value as Date);
  }
  if (value instanceof Date) {
    return value.toLocaleString(locale, { dateStyle: 'short', timeStyle: 'short' });
  }
  if (typeof value !== 'number') return String(value);
  return value.toLocaleString(locale, {
    style: style === 'percent' ? style : 'decimal',
    maximumFractionDigits: style === 'integer' ? 0 : undefined,
  });
}

/** Java's MessageFormat. An argument's own text is never read as a pattern. */
function formatMessage(text: string, values: unknown[], locale?: string): string {
  return text.replace(PIECE, (piece, quoted?: string, at?: string, type?: string, style = '') => {
    if (at === undefined) return quoted?.replaceAll("''", "'") ?? "'";
    if (+at >= values.length) return `{${at}}`;
    if (type === 'choice') return formatMessage(choose(style, Number(values[+at])), values, locale);
    return attempt(() => formatValue(values[+at], type, style.trim(), locale)) ?? piece;
  });
}

/**
 * Localised messages: `log.info(() => text('cart.added', 3))`. `bundles` is by language tag, with
 * `''` for the base. A key is looked up in `de-CH`, then `de`, then the base, and else stays as it is.
 */
export function resourceBundle(
  bundles: Readonly<Record<string, Bundle>>,
  locale: string | undefined = globalThis.navigator?.language,
): (key: string, ...values: unknown[]) => string {
  if (Object(bundles) !== bundles) invalid('bundles', bundles, 'an object of bundles by language');
  const tag = locale?.replaceAll('_', '-');
  if (tag && !attempt(() => Intl.getCanonicalLocales(tag)))
    invalid('locale', locale, 'a language tag');
  const chain = Object.entries(bundles)
    .map(([name, bundle]) => ({ name: name.replaceAll('_', '-').toLowerCase(), bundle }))
    .filter(({ name }) => !name || `${tag}-`.toLowerCase().startsWith(`${name}-`))
    .sort((one, other) => other.name.length - one.name.length);
  return (key, ...values) => {
    const text = chain.find(({ bundle }) => Object.hasOwn(bundle, key))?.bundle[key];
    if (text === undefined) return key;
    return values.length ? formatMessage(text, values, tag || undefined) : text;
  };
}
