import { readFileSync } from 'node:fs';
import { pageWith, startHost } from './host.mjs';
import { inProject, installed } from './project.mjs';

/** The installed package, as a static host's `folders`. */
export const PACKAGE = { '/logspool/': installed('logspool/dist') };

/** apps/exercise.js with URLs in place of the package's names, as a page with no bundler has it. */
export const exerciseFrom = (main, store) =>
  readFileSync(inProject('exercise.js'), 'utf8')
    .replace("'logspool'", `'${main}'`)
    .replace("'logspool/store'", `'${store}'`);

/** Hosts apps/plain as it is written. It loads the package's few-file build from `origin`. */
export const hostUnbundled = ({ origin = '', folders = PACKAGE, texts, headers } = {}) =>
  startHost({
    folders,
    texts: {
      '/': pageWith('/plain/main.js'),
      '/plain/main.js': readFileSync(inProject('plain/main.js')),
      '/exercise.js': exerciseFrom(
        `${origin}/logspool/cdn/logspool.js`,
        `${origin}/logspool/cdn/store.js`,
      ),
      ...texts,
    },
    headers,
  });
