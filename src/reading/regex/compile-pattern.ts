import { type Assertion, parsePattern, type Term } from './parse-pattern.js';

const MAX_STEPS = 2000;

/** A state of a nondeterministic automaton. One with nothing `next` is the end of a match. */
export interface Step {
  id: number;
  /** Takes one character. */
  accepts?: RegExp;
  assertion?: Assertion;
  next: Step[];
}

/** The first step of a pattern's automaton, by Thompson's construction. */
export function compilePattern(pattern: string): Step {
  let count = 0;
  function step(next: Step[], test?: Pick<Step, 'accepts' | 'assertion'>): Step {
    if (count >= MAX_STEPS) throw new Error('The expression repeats too much: use * or +');
    return { id: count++, accepts: test?.accepts, assertion: test?.assertion, next };
  }

  function before(next: Step, term: Term): Step {
    if (term.type === 'unit' || term.type === 'assertion') return step([next], term);
    if (term.type === 'choice') {
      return step(term.options.map((terms) => terms.reduceRight(before, next)));
    }
    let first = next;
    if (term.max === Infinity) {
      first = step([next]);
      first.next.push(before(first, term.term));
    } else {
      for (let n = term.min; n < term.max; n++) first = step([next, before(first, term.term)]);
    }
    for (let n = 0; n < term.min; n++) first = before(first, term.term);
    return first;
  }

  return before(step([]), parsePattern(pattern));
}
