// Builds the corpus's apps for production, with their own tools and the built logspool.
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const ANGULAR = ['build', 'cli', 'common', 'compiler', 'compiler-cli', 'core', 'platform-browser'];
const TOOLS = [
  ...ANGULAR.map((name) => `@angular/${name}@20`),
  ...['rxjs@7', 'tslib@2', 'typescript@5.8', 'zone.js@0.15'],
  ...['vite@8', '@vitejs/plugin-vue@6', 'vue@3', 'react@19', 'react-dom@19', 'axios@1'],
];
/** A line of an app that ends with this mark is only in that release. */
const RELEASE_MARK = / *(?:\/\/|\{\/\*|<!--) release (\d).*/;

export function installTools(folder) {
  mkdirSync(folder, { recursive: true });
  if (!existsSync(join(folder, 'node_modules'))) {
    writeFileSync(join(folder, 'package.json'), '{ "private": true }');
    execFileSync('npm', ['install', '--ignore-scripts', ...TOOLS], { cwd: folder });
  }
  rmSync(join(folder, 'node_modules/logspool'), { recursive: true, force: true });
  for (const path of ['package.json', 'dist', 'node_modules/web-vitals']) {
    cpSync(path, join(folder, 'node_modules/logspool', path), {
      recursive: true,
      dereference: true,
    });
  }
}

function writeSources(folder, release) {
  for (const app of readdirSync('test/corpus/apps')) {
    mkdirSync(join(folder, 'src', app), { recursive: true });
    for (const name of readdirSync(join('test/corpus/apps', app))) {
      const lines = readFileSync(join('test/corpus/apps', app, name), 'utf8')
        .split('\n')
        .filter((line) => (RELEASE_MARK.exec(line)?.[1] ?? release) === release)
        .map((line) => line.replace(RELEASE_MARK, ''));
      writeFileSync(join(folder, 'src', app, name), lines.join('\n'));
    }
  }
}

async function buildWithVite(folder, app, outDir) {
  const load = (name) => import(pathToFileURL(createRequire(`${folder}/`).resolve(name)));
  const { logspool } = await import('../../dist/plugin/index.js');
  const entry = `/src/${app}/main.${app === 'react' ? 'jsx' : 'js'}`;
  writeFileSync(join(folder, 'index.html'), `<body><script type="module" src="${entry}"></script>`);
  const vue = (await load('@vitejs/plugin-vue')).default;
  const plugins = [vue(), logspool({ keepMaps: true })];
  const { build } = await load('vite');
  await build({ root: folder, base: './', logLevel: 'warn', plugins, build: { outDir } });
}

function buildWithAngular(folder, outDir) {
  const write = (name, value) => writeFileSync(join(folder, name), JSON.stringify(value));
  const options = {
    browser: 'src/angular/main.ts',
    index: 'index.html',
    tsConfig: 'angular.tsconfig.json',
    outputPath: { base: outDir, browser: '' },
    outputHashing: 'all',
    polyfills: ['zone.js'],
    sourceMap: true,
  };
  const architect = { build: { builder: '@angular/build:application', options } };
  writeFileSync(join(folder, 'index.html'), '<html><head></head><body></body></html>');
  write('angular.json', {
    version: 1,
    cli: { analytics: false, cache: { path: join(folder, '.angular') } },
    projects: { trips: { projectType: 'application', root: '', architect } },
  });
  write('angular.tsconfig.json', {
    compilerOptions: {
      skipLibCheck: true,
      experimentalDecorators: true,
      target: 'ES2022',
      module: 'ES2022',
      moduleResolution: 'bundler',
      types: [],
    },
    files: [options.browser],
  });
  const ng = ['node_modules/@angular/cli/bin/ng.js', 'build'];
  execFileSync('node', ng, { cwd: folder, stdio: ['ignore', 'ignore', 'inherit'] });
}

/** Builds a release of an app into `out/<app>/<release>` of the tools' folder. */
export async function buildApp(folder, app, release) {
  const outDir = join(folder, 'out', app, release);
  writeSources(folder, release);
  await (app === 'angular' ? buildWithAngular(folder, outDir) : buildWithVite(folder, app, outDir));
}
