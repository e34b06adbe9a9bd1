import { describe } from 'vitest';
import { useScene } from '../support/scene.mjs';
import { pageEndScenes, mainJobScenes, manyTabScenes } from '../support/scenes.mjs';

const scene = useScene();

describe('the main job', () => mainJobScenes(scene));
describe('the end of a page', () => pageEndScenes(scene));
describe('many tabs', () => manyTabScenes(scene));
