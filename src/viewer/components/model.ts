import { useLayoutEffect, useState } from 'preact/hooks';

/** State that lives outside the components. They follow it with `useModel`. */
export class Model {
  private readonly listeners = new Set<() => void>();
  /** Grows with each change. */
  revision = 0;

  /** Calls `listener` at each change, until the returned function is called. */
  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Call after a change. */
  protected changed(): void {
    this.revision++;
    for (const listener of this.listeners) listener();
  }
}

/** Renders the component again whenever the model changes. */
export function useModel<Followed extends Model>(model: Followed): Followed {
  const [, setRevision] = useState({});
  const rendered = model.revision;
  useLayoutEffect(() => {
    const update = (): void => setRevision({});
    if (model.revision !== rendered) update();
    return model.subscribe(update);
  }, [model]);
  return model;
}
