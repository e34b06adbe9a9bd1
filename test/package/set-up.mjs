import { cpSync } from 'node:fs';
import { createProject } from './support/create-project.mjs';

/** Majors that run on Node 20. Vite 7 stands for the versions that pre-bundle with esbuild. */
const TOOLS = [
  '@rollup/plugin-node-resolve@16',
  '@vitejs/plugin-react@6',
  'esbuild@0.28',
  'jest@30',
  'jest-environment-jsdom@30',
  'loglevel@1',
  'next@16',
  'react@19',
  'react-dom@19',
  'rollup@4',
  'vite@8',
  'vite7@npm:vite@7',
  'vitest@4',
  'vue@3',
  'webpack@5',
];

export default function setUp({ provide }) {
  const { project, remove } = createProject('apps', TOOLS);
  cpSync('test/package/apps', project.folder, { recursive: true });
  provide('project', project);
  return remove;
}
