import type { Resolver } from '../../reading/stacks/resolve-stack.js';
import { SourceMaps } from '../../reading/stacks/source-maps.js';
import type { ScriptRef, Source } from '../../reading/view/source.js';
import { reasonOf } from '../dom/format.js';

/** Whom a library tells that maps have arrived, or could not be had. */
export interface MapListener {
  redraw(): void;
  tell(text: string): void;
}

/** The source maps that the reader gave, and those that the source has, asked for as stacks are shown. */
export class MapLibrary {
  private readonly given = new SourceMaps();
  private readonly byRelease = new Map<string | undefined, SourceMaps>();
  /** By script, whether the source has answered. */
  private readonly answered = new Map<string, boolean>();
  private readonly added = new Set<string>();

  constructor(
    private readonly source: Pick<Source, 'mapsFor'>,
    private readonly listener: MapListener,
  ) {}

  get isLoading(): boolean {
    return [...this.answered.values()].includes(false);
  }

  /** Resolves frames of one release. A map that the reader gave comes first. */
  resolverFor(version: string | undefined): Resolver {
    const fetched = this.byRelease.get(version) ?? new SourceMaps();
    this.byRelease.set(version, fetched);
    return {
      resolve: (frame, debugId) => {
        const place = this.given.resolve(frame, debugId);
        if (place || !this.source.mapsFor) return place;
        const key = JSON.stringify([version, frame.url, debugId]);
        if (!this.answered.has(key))
          void this.ask(key, { url: frame.url, version, debugId }, fetched);
        // Until its own map is here, a script might pass for another of the same name.
        return this.answered.get(key) ? fetched.resolve(frame, debugId) : undefined;
      },
    };
  }

  private async ask(key: string, script: ScriptRef, maps: SourceMaps): Promise<void> {
    this.answered.set(key, false);
    try {
      for (const map of (await this.source.mapsFor?.(script)) ?? []) {
        // Scripts may share a map, and a source may give all that it has each time.
        const mapKey = JSON.stringify([script.version, map.path]);
        if (!this.added.has(mapKey)) maps.add(map.path, map.text, map.scripts);
        this.added.add(mapKey);
      }
    } catch (error) {
      this.listener.tell(`No source map could be loaded. ${reasonOf(error)}`);
    }
    this.answered.set(key, true);
    this.listener.redraw();
  }
}
