/** java.util.logging's SimpleFormatter writes this unless it is told otherwise. */
export const DEFAULT_JUL_FORMAT =
  '%1$tb %1$td, %1$tY %1$tl:%1$tM:%1$tS %1$Tp %2$s%n%4$s: %5$s%6$s%n';

const DATE_FIELDS: Record<string, string> = {
  Y: 'yyyy',
  y: 'yy',
  m: 'MM',
  b: 'MMM',
  h: 'MMM',
  B: 'MMMM',
  d: 'dd',
  e: 'd',
  j: 'DDD',
  a: 'EEE',
  A: 'EEEE',
  H: 'HH',
  k: 'H',
  I: 'hh',
  l: 'h',
  M: 'mm',
  S: 'ss',
  L: 'SSS',
  p: 'a',
  z: 'Z',
  Z: 'z',
  F: 'yyyy-MM-dd',
  T: 'HH:mm:ss',
  R: 'HH:mm',
  D: 'MM/dd/yy',
  r: 'hh:mm:ss a',
  c: 'EEE MMM dd HH:mm:ss z yyyy',
};

/** By argument: source, logger, level, message. The sixth, the error, follows the line anyway. */
const ARGUMENTS: Record<string, string> = { 2: 'c', 3: 'c', 4: 'p', 5: 'm' };

/** SimpleFormatter's format as a conversion pattern, or undefined if it has no equal. */
export function patternOfJulFormat(format: string): string | undefined {
  let isKnown = true;
  const pattern = format.replace(
    /%(?:[n%]|(\d)\$(-?\d*)(?:[tT](.)|[sS]))?/g,
    (text, argument?: string, width?: string, field?: string) => {
      if (text === '%n' || text === '%%') return text;
      if (argument === '6') return '';
      const date = argument === '1' && DATE_FIELDS[field ?? 'c'];
      const word = date ? `d{${date}}` : !field && ARGUMENTS[argument!];
      isKnown &&= !!word;
      // The empty braces keep the next letters from being read as part of the word.
      return `%${width}${word}${date ? '' : '{}'}`;
    },
  );
  return isKnown ? pattern : undefined;
}
