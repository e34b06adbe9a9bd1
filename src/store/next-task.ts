/**
 * Lets the page draw and answer input. A timer would crawl in a hidden tab, or be a fake one. jsdom
 * has no `MessageChannel`, and nothing to draw.
 */
export function nextTask(): Promise<void> {
  if (!globalThis.MessageChannel) return Promise.resolve();
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(0);
  });
}
