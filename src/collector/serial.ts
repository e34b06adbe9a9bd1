/** Runs a piece of work once all that was given before it has settled. */
export type Serial = <Result>(work: () => Promise<Result>) => Promise<Result>;

/** A new queue, in which no two pieces of work overlap. */
export function serial(): Serial {
  let previous: Promise<unknown> = Promise.resolve();
  return (work) => {
    const result = previous.then(work);
    previous = result.catch(() => {});
    return result;
  };
}
