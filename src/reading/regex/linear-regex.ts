// Not re2js: gzipped it is 46 kB in every export, and this is 2 kB. On logs it took 1.3 to 1.8 times as long.
import { compilePattern, type Step } from './compile-pattern.js';
import type { Assertion } from './parse-pattern.js';

const MAX_CACHED_MOVES = 20_000;
/** How many steps may be visited to build the states for one text: some tenths of a second. */
const MAX_WORK = 1_000_000;
const LINE_FEED = 10;

type Kind = 'edge' | 'word' | 'other';

/** The steps that the text so far has reached, and where each character was seen to lead. */
interface State {
  steps: Step[];
  previous: Kind;
  /** A match ended before the last character. */
  matched: boolean;
  moves: (State | undefined)[];
}

function kindOf(character: string): Kind {
  return /\w/.test(character) ? 'word' : /./.test(character) ? 'other' : 'edge';
}

function holds(assertion: Assertion, previous: Kind, next: Kind): boolean {
  if (assertion === '^') return previous === 'edge';
  if (assertion === '$') return next === 'edge';
  return ((previous === 'word') !== (next === 'word')) === (assertion === '\\b');
}

/** A deterministic automaton whose states are built as the text asks for them. */
class Automaton {
  /** Steps visited since this was last set to 0. */
  work = 0;
  private states = new Map<string, State>();
  private moveCount = 0;
  private lineStart: State | undefined;

  constructor(
    private readonly first: Step,
    private readonly matchesAnywhere: boolean,
  ) {}

  start(previous?: string): State {
    if (previous) return this.state([this.first], kindOf(previous), false);
    this.lineStart ??= this.state([this.first], 'edge', false);
    return this.lineStart;
  }

  move(from: State, code: number): State {
    if (++this.moveCount > MAX_CACHED_MOVES) {
      this.states = new Map();
      this.moveCount = 0;
      this.lineStart = undefined;
    }
    const character = String.fromCharCode(code);
    const kind = kindOf(character);
    const reached = new Set(this.matchesAnywhere ? [this.first] : []);
    const open = new Set(from.steps);
    let matched = false;
    for (const { accepts, assertion, next } of open) {
      if (!next.length) matched = true;
      else if (accepts) {
        if (accepts.test(character)) for (const step of next) reached.add(step);
      } else if (!assertion || holds(assertion, from.previous, kind)) {
        for (const step of next) open.add(step);
      }
    }
    this.work += open.size;
    const steps = [...reached].sort((a, b) => a.id - b.id);
    const to = this.state(steps, kind, matched);
    from.moves[code] = to;
    return to;
  }

  private state(steps: Step[], previous: Kind, matched: boolean): State {
    const key = `${previous}${matched}${steps.map(({ id }) => id).join()}`;
    const state = this.states.get(key) ?? { steps, previous, matched, moves: new Array(128) };
    this.states.set(key, state);
    return state;
  }
}

/**
 * A regular expression, with the flags `i` and `m`, whose time is linear in the text. The platform's
 * own can take years on `(a+)+$`, and a worker to stop it in is refused by a strict CSP.
 */
export class LinearRegex {
  /** A text took too much work, and from then on nothing matches. */
  hasGivenUp = false;
  private readonly searcher: Automaton;
  private readonly measurer: Automaton;

  constructor(pattern: string) {
    const first = compilePattern(pattern);
    this.searcher = new Automaton(first, true);
    this.measurer = new Automaton(first, false);
  }

  test(text: string): boolean {
    const { searcher } = this;
    if (this.hasGivenUp) return false;
    searcher.work = 0;
    let state = searcher.start();
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      state = state.moves[code] ?? searcher.move(state, code);
      if (state.matched) return true;
      if (searcher.work > MAX_WORK) {
        this.hasGivenUp = true;
        return false;
      }
    }
    return (state.moves[LINE_FEED] ?? searcher.move(state, LINE_FEED)).matched;
  }

  /** The longest matches that are not empty, from the left. Quadratic, so for short text only. */
  spans(text: string): [start: number, end: number][] {
    const spans: [number, number][] = [];
    if (!this.test(text)) return spans;
    this.measurer.work = 0;
    for (let start = 0; start < text.length && this.measurer.work < MAX_WORK / 50;) {
      let end = start;
      let state = this.measurer.start(text[start - 1]);
      for (let at = start; at <= text.length && state.steps.length; at++) {
        const code = at < text.length ? text.charCodeAt(at) : LINE_FEED;
        state = state.moves[code] ?? this.measurer.move(state, code);
        if (state.matched) end = at;
      }
      if (end > start) spans.push([start, end]);
      start = Math.max(end, start + 1);
    }
    return spans;
  }
}
