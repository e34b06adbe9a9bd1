/** How many listeners the window and the document have, by type, as the browser itself counts. */
export async function countListeners(page) {
  const devtools = await page.createCDPSession();
  const counts = {};
  for (const expression of ['window', 'document']) {
    const { objectId } = (await devtools.send('Runtime.evaluate', { expression })).result;
    const { listeners } = await devtools.send('DOMDebugger.getEventListeners', { objectId });
    for (const { type } of listeners) counts[type] = (counts[type] ?? 0) + 1;
  }
  await devtools.detach();
  return counts;
}
