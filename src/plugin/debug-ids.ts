// A debug id ties a built script to its map, whatever the script's address or the app's release.
import { createHash } from 'node:crypto';
import MagicString from 'magic-string';
import { isScriptPath } from '../reading/stacks/read-build.js';
import { type Bundle, type Change, setText, textOf } from './bundle.js';

/** Stands in until the script is final. It is as long as an id, so the map stays right. */
const PLACEHOLDER = 'logspool-debug-id-is-not-yet-decided';

/** A stack is the one way for any kind of script to learn its own address. The page reads the table. */
const REGISTRATION = `try{(globalThis.logspoolDebugIds=globalThis.logspoolDebugIds||{})[new Error().stack]="${PLACEHOLDER}"}catch(e){}`;

/** A shebang, a banner and directives such as `'use strict'` only work at the very start. */
const PROLOGUE = /^(#!.*\n)?(\s*(\/\/.*\n|\/\*([^*]|\*(?!\/))*\*\/|(['"])use [\w ]+\5;?))*/;

/** Has a chunk tell the page its debug id, before any of its code can throw. */
export function addRegistration(
  code: string,
  { fileName, modules }: { fileName: string; modules: Record<string, { renderedLength: number }> },
): Change | null {
  // Vite drops a chunk that only imports others or holds styles, unless it gains code.
  const hasCode = Object.values(modules).some(({ renderedLength }) => renderedLength > 0);
  if (!hasCode || !isScriptPath(fileName.replace(/\?.*/s, ''))) return null;
  const start = PROLOGUE.exec(code)?.[0].length ?? 0;
  const changed = new MagicString(code).appendLeft(start, `;${REGISTRATION}`);
  return { code: changed.toString(), map: changed.generateMap({ hires: 'boundary' }).toString() };
}

/** A UUID that depends on the code alone, so that an unchanged script stays in browsers' caches. */
function debugIdOf(code: string): string {
  const hex = createHash('sha256').update(code).digest('hex');
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
}

/** Writes each script's debug id into it and into its map. */
export function assignDebugIds(bundle: Bundle): void {
  for (const [path, script] of Object.entries(bundle)) {
    const code = isScriptPath(path.replace(/\?.*/s, '')) ? textOf(script) : '';
    if (!code.includes(PLACEHOLDER)) continue;
    const debugId = debugIdOf(code);
    setText(script, `${code.replaceAll(PLACEHOLDER, debugId).trimEnd()}\n//# debugId=${debugId}\n`);
    const map = bundle[(script.type === 'chunk' && script.sourcemapFileName) || `${path}.map`];
    if (map) setText(map, JSON.stringify({ ...(JSON.parse(textOf(map)) as object), debugId }));
  }
}
