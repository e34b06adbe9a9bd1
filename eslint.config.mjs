import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { importDirection } from './scripts/import-direction.mjs';

const CONTRACT = 'type worker/contract';
const PURE = ['core', 'rolling', 'layouts', 'filters', 'policies'];
const PAGE = [...PURE, 'channel'];

/** What each folder of src/ may import, from the bottom up. */
const IMPORTS = {
  core: [],
  rolling: ['core'],
  layouts: ['core', 'rolling'],
  filters: ['core', 'layouts'],
  policies: ['core', 'rolling'],
  worker: ['core', 'rolling'],
  // The worker's code reaches the page only as a fallback, loaded when it is needed.
  channel: ['core', 'rolling', CONTRACT, 'lazy worker/engine', 'lazy worker/main'],
  appenders: PAGE,
  index: [...PAGE, 'appenders'],
  log4j: [...PAGE, 'appenders'],
  capture: ['core'],
  // An export holds a viewer, and the viewer has an Export button: one module each way.
  store: ['core', 'layouts', 'channel', CONTRACT, 'viewer/report-page'],
  viewer: ['core', 'channel/open-store', CONTRACT, 'store/download-session'],
  collector: ['node', ...PURE, 'log4j', CONTRACT, 'viewer/collector-page', 'viewer/model/levels'],
  cli: ['node', 'core', 'layouts', 'viewer', 'collector'],
};

export default defineConfig(
  { ignores: ['dist', '.cache', 'logs'] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommended],
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/consistent-type-imports': 'error',
    },
  },
  {
    files: ['src/**/*.ts'],
    plugins: { local: { rules: { 'import-direction': importDirection } } },
    rules: { 'local/import-direction': ['error', IMPORTS] },
  },
  // Test pages put the package's entries on the window.
  {
    files: ['test/**', 'bench/**', 'scripts/make-format-fixtures.mjs'],
    languageOptions: { globals: { logspool: 'readonly', store: 'readonly' } },
  },
);
