const ID_LENGTH = 12;
const RADIX = 36;

/** Twelve random letters and digits. `crypto.randomUUID` is missing on plain http origins. */
export function randomId(): string {
  let id = '';
  for (const number of crypto.getRandomValues(new Uint32Array(ID_LENGTH))) {
    id += (number % RADIX).toString(RADIX);
  }
  return id;
}
