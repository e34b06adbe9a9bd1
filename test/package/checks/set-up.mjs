import { createProject } from '../support/create-project.mjs';

const CHECKERS = ['@arethetypeswrong/cli@0.18', 'publint@0.3', 'typescript5@npm:typescript@5.0'];

/** What the docs' snippets import. */
const LIBRARIES = [
  '@angular/core@20',
  '@sveltejs/kit@2',
  '@types/express@5',
  '@types/node@20',
  '@types/react@19',
  '@types/react-dom@19',
  'loglevel@1',
  'react-router@7',
  'vite@8',
  'vitest@4',
  'vue@3',
];

export default function setUp({ provide }) {
  const { project, remove } = createProject('checks', [...CHECKERS, ...LIBRARIES]);
  provide('project', project);
  return remove;
}
