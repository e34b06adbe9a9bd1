import { describe } from 'vitest';
import { launchFirefox } from '../support/firefox.mjs';
import { useScene } from '../support/scene.mjs';
import { lastWordScenes, mainJobScenes, manyTabScenes } from '../support/scenes.mjs';
import { launchWebKit } from '../support/webkit.mjs';

describe.each([
  ['Firefox', launchFirefox],
  ['WebKit', launchWebKit],
])('%s', (_, launch) => {
  const scene = useScene(launch);
  mainJobScenes(scene);
  lastWordScenes(scene);
  manyTabScenes(scene);
});
