// For the collector's page, until that is made of components.
import { render } from 'preact';
import { parseFrame } from '../reading/stacks/stack-frames.js';
import type { Source } from '../reading/view/source.js';
import { patch } from './dom/patch.js';
import type { Child } from './dom/view.js';
import { Viewer, type ViewerOptions } from './model/viewer.js';
import { lazyResolver } from './sources/lazy-resolver.js';
import { Frame } from './ui/frame.js';

export interface MountedViewer {
  viewer: { redraw(): void; focus(selector: string): void };
  close(): void;
}

export function mountViewer(
  container: HTMLElement,
  source: Source,
  options: ViewerOptions & { tools(): Child; onDraw(viewer: Viewer): void },
): MountedViewer {
  const resolverFor: Source['resolverFor'] = ({ app, error }) =>
    lazyResolver(async () => {
      const urls = new Set(
        error?.stack?.split('\n').flatMap((line) => parseFrame(line)?.url ?? []),
      );
      const asked = [...urls].map((url) => source.mapsFor?.({ url, version: app?.version }) ?? []);
      return (await Promise.all(asked)).flat();
    })();
  const viewer = new Viewer({ ...source, resolverFor }, options);
  function draw(): void {
    const tools = <span ref={(span) => void (span && patch(span, [options.tools()]))} />;
    render(<Frame viewer={viewer} tools={tools} autoFocus />, container);
    options.onDraw(viewer);
  }
  const redraw = (): void => queueMicrotask(draw);
  const unsubscribe = viewer.subscribe(redraw);
  setTimeout(redraw);
  return {
    viewer: { redraw, focus() {} },
    close() {
      unsubscribe();
      options.onDraw = () => {};
      viewer.close();
      render(null, container);
    },
  };
}
