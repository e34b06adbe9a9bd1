/** Kills the process of a page of Chromium. */
export async function crash(page) {
  const devTools = await page.createCDPSession();
  const crashed = new Promise((resolve) => page.once('error', resolve));
  devTools.send('Page.crash').catch(() => {});
  await crashed;
}
