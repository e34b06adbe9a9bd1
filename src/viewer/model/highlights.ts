import { plainJson } from '../../platform/plain-json.js';
import { createMatcher, type Matcher } from '../../reading/query/matcher.js';
import { searchText } from '../../reading/query/search-text.js';
import type { LogRecord } from '../../record/record.js';

const STORAGE_KEY = 'logspool-viewer.highlights.1';
const COLOUR_COUNT = 5;

/** Colours the records that hold some text, or match a `/regular expression/`. */
export interface HighlightRule {
  text: string;
  colour: number;
  matcher: Matcher;
}

function ruleOf(text: string, colour: number): HighlightRule {
  const pattern = /^\/(.+)\/$/.exec(text)?.[1];
  return {
    text,
    colour: colour % COLOUR_COUNT,
    matcher: createMatcher(pattern ?? text, !!pattern),
  };
}

/** The reader's highlight rules, kept in localStorage where there is one. The first that matches wins. */
export class Highlights {
  rules: HighlightRule[] = [];

  constructor(private readonly onChange: () => void) {
    try {
      const saved = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? '[]') as HighlightRule[];
      this.rules = saved.map(({ text, colour }) => ruleOf(text, colour));
    } catch {
      // Storage is blocked, or holds something else: start with no rules.
    }
  }

  /** Throws on a regular expression that cannot be used. */
  add(text: string): void {
    let colour = 0;
    while (this.rules.some((rule) => rule.colour === colour)) colour++;
    this.save([...this.rules, ruleOf(text, colour)]);
  }

  recolour(rule: HighlightRule): void {
    this.save(this.rules.map((old) => (old === rule ? ruleOf(old.text, old.colour + 1) : old)));
  }

  remove(rule: HighlightRule): void {
    this.save(this.rules.filter((other) => other !== rule));
  }

  classOf(record: LogRecord): string | undefined {
    const text = this.rules.length ? searchText(record) : '';
    const rule = this.rules.find(({ matcher }) => matcher.test(text));
    return rule && `lit colour-${rule.colour}`;
  }

  private save(rules: HighlightRule[]): void {
    this.rules = rules;
    this.onChange();
    try {
      localStorage.setItem(
        STORAGE_KEY,
        plainJson(rules.map(({ text, colour }) => ({ text, colour }))),
      );
    } catch {
      // The rules then last as long as the page.
    }
  }
}
