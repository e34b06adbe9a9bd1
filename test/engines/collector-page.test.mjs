import { describe, test } from 'vitest';
import { mountCollector } from '../support/collector.mjs';
import { triageOnPage } from '../support/collector-page.mjs';
import { launchFirefox } from '../support/firefox.mjs';
import { useScene } from '../support/scene.mjs';
import { launchWebKit } from '../support/webkit.mjs';

describe.each([
  ['Firefox', launchFirefox],
  ['WebKit', () => launchWebKit({ pagesIn: 'window' })],
])('%s', (_, launch) => {
  const scene = useScene(launch);

  test("the collector's page leads from a month of records to a new bug and its release", async () => {
    await triageOnPage(await scene.open(), await mountCollector());
  });
});
