// Steps that the scenes share. They take anything with Puppeteer's `evaluate`.

/** Configures one rolling file that is large enough to keep everything, unless `file` says otherwise. */
export const configurePage = (page, file = {}, configuration = {}) =>
  page.evaluate(
    (file, configuration) => {
      const appenders = [logspool.rollingFile({ maxFileSize: '100MB', ...file })];
      logspool.configure({ root: { appenders }, ...configuration });
      return logspool.flush();
    },
    file,
    configuration,
  );

/** Logs `<tag> <n>` for n from `from`, in one task, and doesn't wait for the commit. */
export const burst = (page, count, tag = 'record', from = 0) =>
  page.evaluate(
    (count, tag, from) => {
      const log = logspool.getLogger('shop.cart');
      for (let n = from; n < from + count; n++) log.info(`${tag} ${n}`, { id: n, sku: 'A-17' });
    },
    count,
    tag,
    from,
  );

/** The messages of such a burst. */
export const numbered = (count, tag = 'record', from = 0) =>
  Array.from({ length: count }, (_, n) => `${tag} ${from + n}`);

export const flush = (page, options = {}) =>
  page.evaluate((options) => logspool.flush(options), options);

export const status = (page) => page.evaluate(() => logspool.status());

export const fileNames = (page) =>
  page.evaluate(async () => (await store.listFiles()).map(({ name }) => name).sort());

/** The lines of app.log and its numbered backups, oldest first: what is stored, repeats included. */
export async function storedRecords(page) {
  const text = await page.evaluate(async () => {
    const backup = (name) => Number(name.split('.')[2] ?? 0);
    const names = (await store.listFiles())
      .map(({ name }) => name)
      .filter((name) => name.startsWith('app.log'));
    names.sort((a, b) => backup(b) - backup(a));
    return (await Promise.all(names.map((name) => store.readFile(name)))).join('');
  });
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

export const messagesOf = (records) => records.map(({ message }) => message);

export const storedMessages = async (page) => messagesOf(await storedRecords(page));

export const noticesIn = (records) =>
  records.filter(({ logger }) => logger === 'logspool').map(({ data }) => data);

/** The messages, logspool's own notices aside. */
export const ownMessages = (records) =>
  messagesOf(records.filter(({ logger }) => logger !== 'logspool'));
