/** Runs `action` and gives undefined if it throws. For what may fail with no harm done. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
