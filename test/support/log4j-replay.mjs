import { testPage } from './site.mjs';

/** Every file in the page's store that is not empty, as `{ name: text }`, after a flush. */
export const storedFiles = (page) =>
  page.evaluate(async () => {
    await logspool.flush();
    const files = {};
    for (const { name } of await store.listFiles()) {
      const text = await store.readFile(name);
      if (text) files[name] = text;
    }
    return files;
  });

/** A tab that also has `logspool/log4j`, on `window.log4j`. */
export async function openWithLog4j(scene, timeZone = 'UTC') {
  scene.site.routes['/'] = testPage(
    `import * as log4j from 'logspool/log4j'; window.log4j = log4j;`,
  );
  return scene.open('/', (page) => page.emulateTimezone(timeZone));
}

/** Replays a case that was recorded from real log4j in a new tab, and gives the files it leaves. */
export async function replay(scene, { config, variables, timeZone, events }) {
  const page = await openWithLog4j(scene, timeZone);
  await page.evaluate(
    (config, variables, events) => {
      const { getLogger, MDC, NDC } = logspool;
      let now = events[0].time;
      Date.now = () => now;
      window.log4j.configureLog4j(config, { variables });
      for (const { time, logger, level, message, mdc = {}, ndc = [] } of events) {
        now = time;
        MDC.clear();
        NDC.clear();
        for (const [key, value] of Object.entries(mdc)) MDC.put(key, value);
        for (const label of ndc) NDC.push(label);
        getLogger(logger)[level](message);
      }
    },
    config,
    variables,
    events,
  );
  return storedFiles(page);
}
