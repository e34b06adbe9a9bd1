import { describe, expect, test } from 'vitest';
import { launchFirefox } from '../support/firefox.mjs';
import { useScene } from '../support/scene.mjs';
import { launchWebKit } from '../support/webkit.mjs';

describe.each([
  ['Firefox', launchFirefox],
  ['WebKit', launchWebKit],
])('%s', (_, launch) => {
  const scene = useScene(launch);

  test("a layout finds the caller's place, zones and an error's stack", async () => {
    scene.site.routes['/cart.js'] =
      `import { configure, getLogger, memoryAppender, patternLayout } from '/dist/index.js';
      const memory = memoryAppender({ layout: patternLayout('%M %F:%L %d{XXX z}{Asia/Kolkata}%n') });
      configure({ root: { appenders: [memory] } });
      function add() {
        getLogger().error(new Error('boom'));
        return memory.lines()[0];
      }
      window.line = add();`;
    const page = await scene.open();
    await page.evaluate(
      () =>
        void document.head.append(
          Object.assign(document.createElement('script'), { type: 'module', src: '/cart.js' }),
        ),
    );
    await expect
      .poll(() => page.evaluate(() => window.line))
      .toMatch(/^add cart\.js:5 \+05:30 IST\nError: boom\n\tat add@.*cart\.js:5:/);
  });
});
