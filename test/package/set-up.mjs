import { cpSync } from 'node:fs';
import { createProject } from './support/create-project.mjs';

/** Majors that run on Node 20. Vite 5 and 7 stand for those that pre-bundle with esbuild. */
const TOOLS = [
  '@rollup/plugin-node-resolve@16',
  '@sveltejs/adapter-static@3',
  '@sveltejs/kit@2',
  '@sveltejs/vite-plugin-svelte@7',
  '@vitejs/plugin-react@6',
  '@vitejs/plugin-vue@6',
  'esbuild@0.28',
  'jest@30',
  'jest-environment-jsdom@30',
  'loglevel@1',
  'next@16',
  'react@19',
  'react-dom@19',
  'react-router@7',
  'rollup@4',
  'svelte@5',
  'vite@8',
  'vite5@npm:vite@5',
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
