import { describe } from 'vitest';
import { launchFirefox } from '../support/firefox.mjs';
import { frontScenes } from '../support/front-scenes.mjs';
import { useScene } from '../support/scene.mjs';
import { mainJobScenes, manyTabScenes, pageEndScenes } from '../support/scenes.mjs';
import { launchWebKit } from '../support/webkit.mjs';

describe.each([
  ['Firefox', launchFirefox],
  ['WebKit', launchWebKit],
])('%s', (_, launch) => {
  const scene = useScene(launch);
  mainJobScenes(scene);
  frontScenes(scene);
  pageEndScenes(scene);
  manyTabScenes(scene);
});
