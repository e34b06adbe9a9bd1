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

export function namingOf({ file, datePattern, fileNamePattern }: RollingRules): Naming {
  const parts = fileNamePattern
    ? fileNamePattern.split(/(%d(?:\{.*?\})?|%[i%])/).map((part, at) => {
        if (at % 2 === 0) return part;
        if (part[1] === 'd') return dateFormat(part.slice(3, -1) || 'yyyy-MM-dd');
        return part === '%i' ? INDEX : '%';
      })
    : [file, datePattern ? dateFormat(datePattern) : ''];
  const dated = parts.some((part) => typeof part !== 'string');
  const hasIndex = parts.includes(INDEX);
  return {
    dated,
    numbered: hasIndex || !dated,
    seriesAt(time) {
      const name = parts.map((part) => (typeof part === 'string' ? part : part(time))).join('');
      return hasIndex ? name : name.replace(PACKED_SUFFIX, `.${INDEX}$&`);
    },
  };
}
