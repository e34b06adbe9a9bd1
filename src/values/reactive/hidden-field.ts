/** The value of an own property whose key is a symbol that only its library holds. */
export function hiddenField(owner: object, description: string): unknown {
  const key = Object.getOwnPropertySymbols(owner).find((own) => own.description === description);
  return key && (owner as Record<symbol, unknown>)[key];
}
