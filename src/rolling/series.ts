import type { RollingRules } from './contract.js';
import { dateFormat } from './date-format.js';

const INDEX = '\0';
export const PACKED_SUFFIX = /(\.gz|\.zip)?$/;

/** How a log's archives are named. A series is a name that lacks only its number. */
export interface Naming {
  dated: boolean;
  /** Every archive has a number. Otherwise only those do that share their date. */
  numbered: boolean;
  seriesAt(time: number): string;
}

export function nameIn(series: string, index?: number): string {
  return index === undefined
    ? series.replace(`.${INDEX}`, '')
    : series.replaceAll(INDEX, `${index}`);
}

export function namingOf({ file, datePattern = '', fileNamePattern }: RollingRules): Naming {
  const pattern = fileNamePattern ?? file.replaceAll('%', '%%') + (datePattern ? '%D' : '.%i');
  const tokens = pattern.split(/(%d(?:\{.*?\})?|%[DIi%])/);
  const parts = tokens.map((token, at) => {
    if (at % 2 === 0) return token;
    if (token === '%D') return dateFormat(datePattern);
    if (token[1] === 'd') return dateFormat(token.slice(3, -1) || 'yyyy-MM-dd');
    return token === '%i' ? INDEX : token === '%I' ? `.${INDEX}` : '%';
  });
  const dated = parts.some((part) => typeof part !== 'string');
  return {
    dated,
    numbered: parts.includes(INDEX) || !dated,
    seriesAt(time) {
      const name = parts.map((part) => (typeof part === 'string' ? part : part(time))).join('');
      return name.includes(INDEX) ? name : name.replace(PACKED_SUFFIX, `.${INDEX}$&`);
    },
  };
}
