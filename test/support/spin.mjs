/** Runs `before` in a task of the page that then spins, by default for ever. Doesn't wait for it. */
export function spinAfter(page, before = () => {}, ms = 1e9) {
  const script = `setTimeout(function spin() {
    (${before})();
    for (const until = performance.now() + ${ms}; performance.now() < until; );
  }, 50)`;
  return page.evaluate((script) => void (0, eval)(script), script);
}
