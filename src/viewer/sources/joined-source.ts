import type { Feed, Source, SourceState } from '../../reading/view/source.js';

function joinedState(main: Partial<SourceState>, added: Partial<SourceState>): SourceState {
  const parts = [main.progress, added.progress];
  const sum = parts.reduce((total: number, part) => total + (part ?? 1), 0);
  return {
    ...main,
    meta: main.meta ?? added.meta,
    progress: parts.every((part) => part === undefined) ? undefined : sum / parts.length,
    warnings: [...(main.warnings ?? []), ...(added.warnings ?? [])],
    notes: [...(main.notes ?? []), ...(added.notes ?? [])],
    sources: [...(main.sources ?? []), ...(added.sources ?? [])],
  };
}

/** Two sources on one timeline. If the added one cannot be read, the main one is still shown. */
export function joinedSource(main: Source, added: Source): Source {
  return {
    ...main,
    async read(feed) {
      const mainState: Partial<SourceState> = { progress: 0 };
      const addedState: Partial<SourceState> = { progress: 0 };
      const feedFor = (state: Partial<SourceState>): Feed => ({
        ...feed,
        update(change) {
          Object.assign(state, change);
          feed.update(joinedState(mainState, addedState));
        },
      });
      const addedFeed = feedFor(addedState);
      const warn = ({ message }: Error): void =>
        addedFeed.update({ progress: undefined, warnings: [message] });
      await Promise.all([main.read(feedFor(mainState)), added.read(addedFeed).catch(warn)]);
    },
  };
}
