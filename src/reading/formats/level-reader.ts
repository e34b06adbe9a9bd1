import { INFO, type Level } from '../../record/level.js';
import { LEVEL_VALUES } from '../levels.js';
import type { Assumption } from '../logs.js';
import type { Choices } from './choices.js';
import { ENGLISH_LEVELS } from './languages.js';
import { levelOnScale, likelyScale, type ScaleName } from './level-scales.js';

import { plainText } from './plain-text.js';

const MAX_REMEMBERED_LEVELS = 1000;
const MAX_LISTED_LEVELS = 5;

const SPELLINGS = {
  TRACE: 'T TRC TRCE VRB',
  DEBUG: 'D DBG DBUG DEBU',
  INFO: 'I INF INFORMATION INFORMATIONAL DEFAULT LOG',
  WARN: 'W WRN',
  ERROR: 'E ERR EROR ERRO FAIL',
  FATAL: 'F FTL FATA',
};
const STANDARD_NAMES = new Map(
  Object.entries(SPELLINGS).flatMap(([name, others]) =>
    others.split(' ').map((other) => [other, name] as const),
  ),
);

/** The words, in upper case, that are taken for a level where nothing else says that they are one. */
export const LEVEL_WORDS = [...LEVEL_VALUES.keys(), ...STANDARD_NAMES.keys()].filter(
  (word) => word.length > 1 && !['HTTP', 'DEFAULT'].includes(word),
);

/** Turns what one source writes for a level into a name and a rank. */
export class LevelReader {
  private readonly byText = new Map<string, Level>();
  private readonly unranked = new Set<string>();
  private scale: ScaleName | undefined;

  constructor(
    private readonly choices: Pick<Choices, 'scale' | 'ranks'>,
    private readonly assume: (assumption: Assumption) => void,
  ) {}

  /** A level by its name, or by its number as text. `scale` is the one that the format implies. */
  read(text: string, scale?: ScaleName): Level {
    const remembered = this.byText.get(text);
    if (remembered) return remembered;
    const spelt = plainText(text).trim();
    // Serilog's Verbose is its lowest level, while npm's `verbose` lies above `debug`.
    const isLowest = spelt === 'Verbose' && !this.choices.ranks.has('VERBOSE');
    const word = isLowest ? 'TRACE' : spelt.toUpperCase();
    const name = ENGLISH_LEVELS.get(word) ?? word;
    const level = /^-?\d{1,9}$/.test(name) ? this.numbered(Number(name), scale) : this.named(name);
    if (this.byText.size < MAX_REMEMBERED_LEVELS) this.byText.set(text, level);
    return level;
  }

  /** A level that has both a name and a number. The number ranks a name that is not known. */
  readBoth(text: string, number: number, scale = likelyScale(number)): Level {
    const name = text.trim().toUpperCase();
    if (this.rankOf(name) !== undefined) return this.read(text);
    return { name, value: levelOnScale(this.choices.scale ?? scale, number).value };
  }

  private rankOf(name: string): number | undefined {
    // OpenTelemetry writes INFO2, and Go's slog INFO+2.
    const base = name.replace(/[+-]?\d$/, '');
    return this.choices.ranks.get(name) ?? LEVEL_VALUES.get(STANDARD_NAMES.get(base) ?? base);
  }

  private named(name: string): Level {
    if (!name) return INFO;
    const value = this.rankOf(name);
    if (value !== undefined) return { name: STANDARD_NAMES.get(name) ?? name, value };
    if (this.unranked.size < MAX_LISTED_LEVELS) this.unranked.add(name.slice(0, 32));
    const names = [...this.unranked].join(', ');
    this.assume({ setting: 'levels', text: `Levels of unknown rank count as INFO: ${names}.` });
    return { name, value: INFO.value };
  }

  private numbered(number: number, implied: ScaleName | undefined): Level {
    const value = this.choices.ranks.get(`${number}`);
    if (value !== undefined) {
      const [name = `${number}`] = [...LEVEL_VALUES].find(([, known]) => known === value) ?? [];
      return { name, value };
    }
    const stated = this.choices.scale ?? implied;
    if (stated) return levelOnScale(stated, number);
    if (this.scale) return levelOnScale(this.scale, number);
    this.scale = likelyScale(number);
    const level = levelOnScale(this.scale, number);
    const text = `Levels are numbers, read on the ${this.scale} scale: ${number} is ${level.name}.`;
    this.assume({ setting: 'levels', text });
    return level;
  }
}
