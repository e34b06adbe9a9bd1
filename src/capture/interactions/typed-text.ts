/** Shorter text is found in too many names by chance. */
const MIN_CHARS = 3;
/** Up to this length, text only counts at the start of a word: "ann" is not in "Channel". */
const MAX_SHORT_CHARS = 4;
/** A name may show only the start of something long. */
const MAX_CHARS = 12;
const MAX_REMEMBERED = 100;

/** Knows how the user's entries began, since a page repeats them: "Search for ferns". */
export interface TypedText {
  noteInput(field: Element): void;
  /** Reads the fields that have changed. Call it ahead of the app's handlers, which may clear them. */
  remember(): void;
  isIn(name: string): boolean;
}

const wordsOf = (text: string): string => text.toLowerCase().replace(/[\s\p{P}]+/gu, ' ');

/** What it remembers stays in the page's memory. */
export function followTyping(): TypedText {
  const changed = new Set<Element>();
  let beginnings: string[] = [];

  function remember(): void {
    for (const field of changed) {
      const { value = field.textContent } = field as HTMLInputElement;
      const text = wordsOf(`${value}`).trim().slice(0, MAX_CHARS);
      if (text.length < MIN_CHARS) continue;
      const beginning = text.length > MAX_SHORT_CHARS ? text : ` ${text}`;
      beginnings = [beginning, ...beginnings].slice(0, MAX_REMEMBERED);
    }
    changed.clear();
  }

  return {
    noteInput(field) {
      if (!field.matches('select,[type=checkbox],[type=radio],[type=range]')) changed.add(field);
    },
    remember,
    isIn(name) {
      const words = ` ${wordsOf(name)}`;
      return beginnings.some((beginning) => words.includes(beginning));
    },
  };
}
