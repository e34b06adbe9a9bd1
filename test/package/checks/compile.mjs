import { relative } from 'node:path';
import typescript from 'typescript';
import { inProject, writeInProject } from '../support/project.mjs';

/** A strict app that is built with a bundler. */
const DEFAULTS = {
  strict: true,
  noEmit: true,
  target: 'es2022',
  module: 'esnext',
  moduleResolution: 'bundler',
  lib: ['es2022', 'dom', 'dom.iterable'],
  types: [],
};

/** Writes `files` into the project and makes a program of them. */
export function compile(files, settings, ts = typescript) {
  for (const [name, text] of Object.entries(files)) writeInProject(name, text);
  const { options, errors } = ts.convertCompilerOptionsFromJson(
    { ...DEFAULTS, skipDefaultLibCheck: true, ...settings },
    inProject(),
  );
  if (errors.length) throw new Error(errors[0].messageText);
  const host = { ...ts.createCompilerHost(options), getCurrentDirectory: () => inProject() };
  return ts.createProgram(
    Object.keys(files).map((name) => inProject(name)),
    options,
    host,
  );
}

/** The program's errors, as `file:line message`. */
export const errorsOf = (program, ts = typescript) =>
  ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => {
    const line = file && file.getLineAndCharacterOfPosition(start).line + 1;
    const place = file ? `${relative(inProject(), file.fileName)}:${line} ` : '';
    return place + ts.flattenDiagnosticMessageText(messageText, ' ');
  });
