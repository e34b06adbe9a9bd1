import { LogView } from '../../src/reading/view/log-view.ts';
import { EVERYTHING } from '../../src/reading/view/view-query.ts';

/** A source that has these records. */
export const sourceOfRecords = (records) => ({
  title: 'records',
  async read({ table, update }) {
    for (const each of records) table.addRecord(each, JSON.stringify(each));
    update({ progress: undefined });
  },
});

/** The viewer's view of these records through a query, with all of them read and searched. */
export function viewOfRecords(records, query) {
  const view = new LogView(sourceOfRecords(records), { ...EVERYTHING, ...query }, { changed() {} });
  view.open();
  view.scan?.advance(Infinity);
  view.setQuery({});
  view.close();
  return view;
}
