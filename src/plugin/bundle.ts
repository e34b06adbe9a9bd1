// The part of the plugin interface that Rollup and Vite share. Neither is a dependency.
import type { BuildFile } from '../reading/stacks/read-build.js';

export interface Context {
  emitFile(file: { type: 'asset'; name: string; source: string }): string;
  warn(message: string): void;
  error(message: string): never;
}

/** What a hook gives back for code that it has changed. */
export interface Change {
  code: string;
  map: string;
}

export type Output =
  | { type: 'chunk'; code: string; sourcemapFileName?: string | null }
  | { type: 'asset'; source: string | Uint8Array };

/** The built files, by their paths. */
export type Bundle = Record<string, Output>;

const contentOf = (output: Output): string | Uint8Array =>
  output.type === 'chunk' ? output.code : output.source;

export function textOf(output: Output): string {
  const content = contentOf(output);
  return typeof content === 'string' ? content : new TextDecoder().decode(content);
}

export function setText(output: Output, text: string): void {
  if (output.type === 'chunk') output.code = text;
  else output.source = text;
}

export function filesOf(bundle: Bundle): BuildFile[] {
  return Object.entries(bundle).map(([path, output]) => ({
    path,
    size: contentOf(output).length,
    text: async () => textOf(output),
  }));
}
