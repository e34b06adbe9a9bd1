/** Errors keep these where `Object.keys` doesn't look. */
const ERROR_FIELDS = 'name message stack cause errors constraint errorDetail';

/** The keys of an error: the usual ones, then its own. */
export function keysOfError(error: object): string[] {
  // A `MediaError` has a code in place of a name.
  const code = 'name' in error ? [] : ['code'];
  return [...new Set([...ERROR_FIELDS.split(' '), ...code, ...Object.keys(error)])];
}
