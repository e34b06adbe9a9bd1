import type { Level } from '../../../record/level.js';
import { LEVEL_VALUES } from '../../levels.js';
import { escapeRegex } from '../../query/find-text.js';

const MAX_SPELLINGS = 24;
const LEVEL_KEY = String.raw`"(?:level|log\.level|levelname|severity)"`;
/** Fields with no object, array or escape in them, which could hide what only looks like a level. */
const PLAIN_FIELDS = String.raw`^\{(?:(?!${LEVEL_KEY})"[^"\\]*": ?(?:"[^"\\]*"|[\d.]+), ?){0,8}`;
const EARLY_LEVEL = new RegExp(`${PLAIN_FIELDS}(${LEVEL_KEY}: ?(?:"[A-Za-z]+"|\\d+))[,}]`);

/** Knows, without parsing it, a line of JSON whose level is unwanted. */
export class JsonPrefilter {
  /** Each is a key and its value, as the lines spell them. */
  private readonly spellings = new Set<string>();
  private unwanted: RegExp | undefined;

  /** Call it for a line that was parsed, and had this unwanted level under that key. */
  learn(line: string, level: Level, key: string | undefined): void {
    const { spellings } = this;
    // The rank of a custom level may differ from line to line.
    if (level.value !== LEVEL_VALUES.get(level.name) || spellings.size >= MAX_SPELLINGS) return;
    const [, spelling] = EARLY_LEVEL.exec(line) ?? [];
    if (!spelling?.startsWith(`"${key}"`) || spellings.has(spelling)) return;
    spellings.add(spelling);
    const choices = [...spellings].map(escapeRegex).join('|');
    this.unwanted = new RegExp(`${PLAIN_FIELDS}(?:${choices})[,}]`);
  }

  /** False for a line that is cut short, which is damage that must be told of. */
  isUnwanted(line: string): boolean {
    return !!this.unwanted?.test(line) && line[line.length - 1] === '}';
  }
}
