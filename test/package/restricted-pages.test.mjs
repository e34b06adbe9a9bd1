import { expect, test } from 'vitest';
import { startHost } from './support/host.mjs';
import { hostUnbundled, PACKAGE } from './support/unbundled.mjs';
import {
  expectFlawless,
  expectWholeJob,
  PLAIN_HOST,
  useVisitor,
  WORKER_WARNING,
  workerUrls,
} from './support/visitor.mjs';

const visit = useVisitor();
const TRUSTED_TYPES = "require-trusted-types-for 'script'";

const hostUnder = (policy, options) =>
  hostUnbundled({ headers: { 'content-security-policy': policy }, ...options });

/** What is not the browser's own line about something that it refused. */
const ownComplaints = (page) => page.complaints.filter((text) => /^(logspool|uncaught)/.test(text));

async function expectInPage(page, host) {
  const status = await expectWholeJob(page, () => host.received);
  expect(status).toMatchObject({ storage: 'indexeddb', thread: 'page' });
  expect(workerUrls(page)).toEqual([]);
}

test("default-src 'self'", async () => {
  const host = await hostUnder("default-src 'self'");
  await expectFlawless(await visit(host.url), () => host.received);
});

test.each([TRUSTED_TYPES, `default-src 'self'; ${TRUSTED_TYPES}; trusted-types logspool`])(
  '%s',
  async (policy) => {
    const host = await hostUnder(policy);
    await expectFlawless(await visit(host.url), () => host.received);
  },
);

test("Trusted Types with only the app's default policy", async () => {
  const host = await hostUnder(`${TRUSTED_TYPES}; trusted-types default`, {
    texts: {
      '/': '<script src="/policy.js"></script><script type="module" src="/plain/main.js"></script>',
      '/policy.js': `trustedTypes.createPolicy('default', { createScriptURL: (url) => url })`,
    },
  });
  const page = await visit(host.url);
  expect(await expectWholeJob(page, () => host.received)).toMatchObject({ thread: 'worker' });
  expect(page.complaints).toEqual([expect.stringMatching(/TrustedTypePolicy named 'logspool'/)]);
});

test("Trusted Types that don't allow logspool's policy: the page does the work", async () => {
  const host = await hostUnder(`${TRUSTED_TYPES}; trusted-types app`);
  const page = await visit(host.url);
  await expectInPage(page, host);
  expect(ownComplaints(page)).toEqual([WORKER_WARNING]);
});

test("worker-src 'none': the page does the work", async () => {
  const host = await hostUnder("default-src 'self'; worker-src 'none'");
  const page = await visit(host.url);
  await expectInPage(page, host);
  expect(ownComplaints(page)).toEqual([WORKER_WARNING]);
});

test("worker-src 'none' with workerUrl: false is quiet", async () => {
  const host = await hostUnder("default-src 'self'; worker-src 'none'");
  const page = await visit(`${host.url}/?noWorker`);
  await expectInPage(page, host);
  expect(page.complaints).toEqual([]);
});

test('a CDN under a policy that allows it and blob: workers', async () => {
  const cdn = await startHost({ folders: PACKAGE });
  const policy = `default-src 'self'; script-src 'self' ${cdn.url}; worker-src blob:`;
  const host = await hostUnder(policy, { origin: cdn.url });
  const page = await visit(host.url);
  expect(await expectWholeJob(page, () => host.received)).toMatchObject({ thread: 'worker' });
  expect(page.complaints).toEqual([]);
});

test('a CDN under Trusted Types', async () => {
  const cdn = await startHost({ folders: PACKAGE });
  const host = await hostUnder(TRUSTED_TYPES, { origin: cdn.url });
  const page = await visit(host.url);
  expect(await expectWholeJob(page, () => host.received)).toMatchObject({ thread: 'worker' });
  expect(ownComplaints(page)).toEqual([WORKER_WARNING]);
});

test('an origin that is not a secure context', async () => {
  const host = await hostUnbundled();
  const page = await visit(host.url.replace('127.0.0.1', PLAIN_HOST));
  expect(await page.evaluate(() => isSecureContext)).toBe(false);
  await expectFlawless(page, () => host.received);
});

test('a sandboxed frame without storage keeps its records in memory', async () => {
  const host = await hostUnbundled({
    texts: { '/outer': '<iframe sandbox="allow-scripts" src="/"></iframe>' },
  });
  const page = await visit(`${host.url}/outer`);
  const frame = await page.waitForFrame(`${host.url}/`);
  await expect(frame.evaluate(() => localStorage)).rejects.toThrow(/sandboxed/);
  expect(await expectWholeJob(frame, () => host.received)).toMatchObject({ storage: 'memory' });
  expect(page.complaints).toEqual([expect.stringMatching(/^logspool: .*memory/)]);
});
