import type { Resolver } from '../../reading/stacks/resolve-stack.js';
import { SourceMaps } from '../../reading/stacks/source-maps.js';
import type { MapFile } from '../../reading/view/source.js';

/** One resolver for all records. Its maps are loaded when the first stack is shown, and again after a failure. */
export function lazyResolver(load: () => Promise<MapFile[]>): () => Promise<Resolver> {
  let resolver: Resolver | undefined;
  return async () => {
    if (resolver) return resolver;
    const maps = new SourceMaps();
    for (const { path, text, scripts } of await load()) maps.add(path, text, scripts);
    resolver = maps;
    return maps;
  };
}
