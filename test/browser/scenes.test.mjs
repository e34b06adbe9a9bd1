import { describe } from 'vitest';
import { useScene } from '../support/scene.mjs';
import { lastWordScenes, mainJobScenes, manyTabScenes } from '../support/scenes.mjs';

const scene = useScene();

describe('the main job', () => mainJobScenes(scene));
describe('last words', () => lastWordScenes(scene));
describe('many tabs', () => manyTabScenes(scene));
