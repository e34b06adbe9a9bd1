// Fails if a script or a style sheet uses what the oldest browsers in `browserslist` lack.
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { findNewApis } from './find-new-apis.mjs';
import { findNewCss } from './find-new-css.mjs';
import { findNewSyntax } from './find-new-syntax.mjs';
import { OLDEST } from './support.mjs';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));

const filesIn = (folder, extension) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(extension))
    .map((name) => join(folder, name));

const problems = [];

function note(path, found) {
  for (const { line, name, browsers } of found) {
    problems.push(`${path}:${line}: ${name} is missing in ${browsers.join(', ')}`);
  }
}

for (const path of [...filesIn('src', '.css'), ...filesIn('playground', '.css')]) {
  note(path, findNewCss(readFileSync(path, 'utf8')));
}

for (const path of [...filesIn('dist/cdn', '.js'), 'dist/logspool-worker.js']) {
  const line = findNewSyntax(readFileSync(path, 'utf8'));
  if (line) problems.push(`${path}: this syntax is too new: ${line.trim().slice(0, 200)}`);
}

const { config } = ts.readConfigFile('playground/tsconfig.json', ts.sys.readFile);
const playground = ts.parseJsonConfigFileContent(config, ts.sys, join(process.cwd(), 'playground'));
const { config: page } = ts.readConfigFile('tsconfig.page.json', ts.sys.readFile);
const { fileNames } = ts.parseJsonConfigFileContent(page, ts.sys, process.cwd());
const paths = [...fileNames, ...playground.fileNames];
const program = ts.createProgram(paths, playground.options);
for (const path of paths) {
  note(relative('.', path), findNewApis(program, program.getSourceFile(path)));
}

const browsers = OLDEST.map((browser) => browser.join(' ')).join(', ');
console.log(problems.join('\n') || `Scripts and styles hold to ${browsers}.`);
if (problems.length) process.exitCode = 1;
