import { hangKeyOf, inMarks, openMarks } from '../../protocol/marks.js';

/** Notes beside the page's mark whether it hangs, for whoever finds that it has died. */
export async function flagHang(storageName: string, markId: string, hangs: boolean): Promise<void> {
  const marks = await openMarks(storageName);
  await inMarks(marks, (store) => store.put(hangs, hangKeyOf(markId))).finally(() => marks.close());
}
