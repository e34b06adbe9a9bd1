/** What `readRecords(query)` gives in that page. */
export const recordsIn = (page, query) =>
  page.evaluate(async (query) => {
    const records = [];
    for await (const record of store.readRecords(query)) records.push(record);
    return records;
  }, query);

export const messagesIn = async (page, query) =>
  (await recordsIn(page, query)).map(({ message }) => message);
