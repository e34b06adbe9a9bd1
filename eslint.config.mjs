import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { importOrder } from './scripts/lint/import-order.mjs';
import { noCircles } from './scripts/lint/no-circles.mjs';

const BASE = ['record', 'platform', 'options'];
const SHARED = [...BASE, 'values', 'rolling', 'retry', 'protocol'];
const LOGGING = [...SHARED, 'loggers', 'layouts', 'filters'];
const PAGE = [...LOGGING, 'channel', 'appenders'];
const TOOLS = [...PAGE, 'reading', 'log4j', 'store', 'viewer', 'report'];

/** What each folder of src/ may import, from the bottom up. */
const IMPORTS = {
  record: [],
  platform: ['record'],
  options: ['record', 'platform'],
  values: BASE,
  rolling: BASE,
  retry: BASE,
  protocol: [...BASE, 'rolling'],
  loggers: [...BASE, 'values'],
  layouts: [...BASE, 'values', 'rolling'],
  filters: LOGGING,
  worker: SHARED,
  // The worker's code reaches the page only as a fallback, loaded when it is needed.
  channel: [...SHARED, 'loggers', 'lazy worker'],
  appenders: PAGE,
  reading: [...SHARED, 'layouts'],
  log4j: PAGE,
  capture: [...SHARED, 'loggers', 'channel'],
  store: [...PAGE, 'reading'],
  viewer: [...PAGE, 'reading', 'store'],
  report: TOOLS,
  collector: TOOLS,
  cli: [...TOOLS, 'collector'],
  plugin: [...SHARED, 'reading', 'collector', 'cli'],
  'service-worker': [...PAGE, 'worker'],
  entries: [...TOOLS, 'worker', 'service-worker'],
  'create-logspool': PAGE,
  index: [...PAGE, 'create-logspool'],
};

const ASSIGNMENT_IN_EXPRESSION = {
  selector: 'AssignmentExpression:not(ExpressionStatement > *, ForStatement > .update)',
  message: 'Give an assignment a statement of its own.',
};

export default defineConfig(
  { ignores: ['dist', '.cache', 'logs', 'test/corpus/apps'] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [typescript.configs.recommended],
    rules: { '@typescript-eslint/consistent-type-imports': 'error' },
  },
  {
    files: ['src/**/*.{ts,tsx}', 'playground/**/*.{ts,tsx}'],
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      '@typescript-eslint/no-non-null-assertion': 'error',
      'no-restricted-syntax': ['error', ASSIGNMENT_IN_EXPRESSION],
      'no-sequences': ['error', { allowInParentheses: false }],
    },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    plugins: { local: { rules: { 'import-order': importOrder, 'no-circles': noCircles } } },
    rules: { 'local/import-order': ['error', IMPORTS], 'local/no-circles': 'error' },
  },
  // Test pages put the package's entries on the window.
  {
    files: ['test/**', 'bench/**', 'scripts/make-format-fixtures.mjs'],
    languageOptions: { globals: { logspool: 'readonly', store: 'readonly' } },
  },
);
