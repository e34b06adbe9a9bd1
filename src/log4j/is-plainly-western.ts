const SIGN = /^[«»©®°§·–—€£‘’“”„…•¡¿\u00a0]$/;
const ONE_OR_TWO_LETTERS = /^[À-ÏÑ-ÖØ-Üß-ïñ-öø-ü]{1,2}$/;
/** Each run of characters beyond ASCII. */
const BEYOND_ASCII = /[^\0-~]+/g;

/**
 * Whether a line that was read as Latin-1 makes sense that way. A Western language has an accented
 * letter or two within a word. Cyrillic, Greek or Chinese come out as whole words of them.
 */
export function isPlainlyWestern(line: string): boolean {
  return [...line.matchAll(BEYOND_ASCII)].every(({ 0: run, index }) => {
    const neighbours = line.charAt(index - 1) + line.charAt(index + run.length);
    const isInWord = /[a-z]/i.test(neighbours);
    return SIGN.test(run) || (ONE_OR_TWO_LETTERS.test(run) && (isInWord || run.length === 1));
  });
}
