// `logspool/plugin`, for Rollup and Vite.
import { uploadMaps } from '../cli/upload-maps.js';
import { checkKeys, checkType } from '../options/check.js';
import { isMapPath } from '../reading/stacks/map-identity.js';
import { readBuild } from '../reading/stacks/read-build.js';
import { type Bundle, type Context, filesOf } from './bundle.js';
import { addRegistration, assignDebugIds } from './debug-ids.js';
import { emitWorker } from './emit-worker.js';

/** The options of the plugin. */
export interface PluginOptions {
  /** The collector that gets the source maps. Without it, nothing is uploaded. */
  url?: string;
  /** The collector's token for maps. The default is `LOGSPOOL_MAPS_TOKEN`. */
  token?: string;
  /** The app, as it gives itself in `configure({ app: { name } })`. */
  app?: string;
  /** The release, as in `configure({ app: { version } })`. */
  version?: string;
  /** Leaves the maps among the built files, where anyone can read your source if you deploy them. */
  keepMaps?: boolean;
}

/** Takes its place among the `plugins` of Rollup or Vite. */
export interface LogspoolPlugin {
  name: string;
}

async function publishMaps(
  context: Context,
  bundle: Bundle,
  options: PluginOptions,
): Promise<void> {
  const { url, keepMaps } = options;
  const { maps, problems } = await readBuild(filesOf(bundle));
  const isBuilt = (path: string): boolean => path.replace(/\.map$/, '') in bundle;
  // A file of the app's own may end in `.map` too, and stays.
  const ofScripts = Object.keys(bundle).filter((path) => isMapPath(path) && isBuilt(path));
  const problem = problems.find((text) => ofScripts.some((path) => text.startsWith(path)));
  if (url) {
    const wanted = maps.filter(({ path }) => !path.endsWith('.css.map'));
    const fail = (reason: string): never =>
      context.error(`The source maps were not uploaded: ${reason}`);
    if (problem) fail(problem);
    await uploadMaps(wanted, { ...options, urls: [url] }).catch(({ message }: Error) =>
      fail(message),
    );
  } else if (!keepMaps) {
    context.warn('No source maps were uploaded, since `url` is not set.');
  }
  if (keepMaps) return;
  for (const path of [...ofScripts, ...maps.map((map) => map.path)]) delete bundle[path];
}

/**
 * Gives each built script a debug id, uploads the source maps to a collector, and keeps them out of
 * the built files. A failed upload fails the build. For Rollup it also emits logspool's worker.
 */
export function logspool(options: PluginOptions = {}): LogspoolPlugin {
  checkKeys('logspool', options, 'url token app version keepMaps');
  for (const key of ['url', 'token', 'app', 'version'] as const)
    checkType(key, options[key], 'string');
  checkType('keepMaps', options.keepMaps, 'boolean');
  /** A hidden map is a file of its own, to which the script doesn't point. */
  const sourcemapFor = (own: unknown): unknown => (options.keepMaps && own) || 'hidden';
  let isVite = false;

  const hooks = {
    name: 'logspool',

    // Vite alone reads these three. A server's build is left as it is.
    apply: (_: unknown, env: { command: string; isSsrBuild?: boolean }) =>
      env.command === 'build' && !env.isSsrBuild,
    applyToEnvironment: ({ config }: { config: { consumer: string } }) =>
      config.consumer === 'client',
    config({ build }: { build?: { sourcemap?: unknown } }) {
      isVite = true;
      // An app's workers are bundled apart, and come back as files of the main bundle.
      const plugins = (): object[] => [{ name: 'logspool-worker', renderChunk: addRegistration }];
      return { build: { sourcemap: sourcemapFor(build?.sourcemap) }, worker: { plugins } };
    },

    outputOptions: (output: { sourcemap?: unknown }) => ({
      ...output,
      sourcemap: sourcemapFor(output.sourcemap),
    }),
    transform(this: Context, code: string, id: string) {
      return isVite ? null : emitWorker(this, code, id);
    },
    renderChunk: addRegistration,
    generateBundle: {
      // After Vite's own changes to the scripts, and before anything is written.
      order: 'post',
      handler(this: Context, _: unknown, bundle: Bundle) {
        assignDebugIds(bundle);
        return publishMaps(this, bundle, options);
      },
    },
  };
  return hooks;
}
