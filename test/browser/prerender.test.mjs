// A page that speculation rules prerender works on a copy of sessionStorage until it is shown.
import { expect, test } from 'vitest';
import { useScene } from '../support/scene.mjs';
import { testPage } from '../support/site.mjs';

const scene = useScene();

const NEXT_PAGE = `
  const { MDC, session } = logspool;
  const tell = (id) => fetch('/logs', {
    method: 'POST',
    body: JSON.stringify({ id, session: session.id, user: MDC.get('user'), page: MDC.get('page') }),
  });
  MDC.put('page', 'next');
  if (document.prerendering) tell('prerendered');
  document.addEventListener('prerenderingchange', () => tell('shown'));`;

/** Ann's page prerenders the next, `change` runs, and she goes there. Gives the sessions and what that page saw. */
async function visit(change) {
  scene.site.routes['/next'] = testPage(NEXT_PAGE);
  const page = await scene.open();
  const before = await page.evaluate(() => {
    logspool.MDC.put('user', 'ann');
    const text = JSON.stringify({ prerender: [{ urls: ['/next'] }] });
    document.head.append(
      Object.assign(document.createElement('script'), { type: 'speculationrules', text }),
    );
    return logspool.session.id;
  });
  await expect
    .poll(() => scene.site.received)
    .toMatchObject([{ id: 'prerendered', session: before }]);
  await page.evaluate(change);
  const after = await page.evaluate(() => {
    setTimeout(() => location.assign('/next'));
    return logspool.session.id;
  });
  await expect.poll(() => scene.site.received).toHaveLength(2);
  return { before, after, shown: scene.site.received[1] };
}

test('a prerendered page stays in the session, and has the user who signed in meanwhile', async () => {
  const { before, shown } = await visit(() => logspool.MDC.put('user', 'bob'));
  expect(shown).toEqual({ id: 'shown', session: before, user: 'bob', page: 'next' });
});

test('a prerendered page does not bring back a user who has signed out', async () => {
  const { after, shown } = await visit(() => logspool.session.renew());
  expect(shown).toEqual({ id: 'shown', session: after });
});
