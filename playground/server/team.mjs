// Plays the team's chat and its build server, for the page's row of releases.
import { json } from 'node:stream/consumers';

const APP = 'Fernhill';
const FIRST_RELEASE = '1.4.0';

/** Where the collector posts its alerts. As with a chat's webhook, the address is the secret. */
export const webhookPath = (token) => `/team/webhook-${token}`;

/** Gives the function that answers under /team. `sourceMap()` gives the map of the shop's script. */
export async function openTeam(collector, token, sourceMap) {
  let alert;

  async function call(path, body) {
    const headers = { authorization: `Bearer ${token}` };
    const init = { method: body ? 'POST' : 'GET', headers, body };
    const response = await collector.fetch(new Request(`http://localhost${path}`, init));
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  }

  function uploadMap(version) {
    const query = new URLSearchParams({ app: APP, version, path: 'assets/shop.js.map' });
    return call(`/api/maps?${query}`, sourceMap());
  }

  const actions = {
    '/team/deploy': ({ version }) => uploadMap(version),
    '/team/resolve': ({ id }) => call('/api/errors', JSON.stringify({ id, state: 'resolved' })),
    [webhookPath(token)](message) {
      alert = { ...message, link: `${message.link}&token=${token}` };
    },
  };

  await uploadMap(FIRST_RELEASE);
  return async (path, request) => {
    if (request.method === 'POST') await actions[path](await json(request));
    const kinds = await call(`/api/errors?app=${APP}&state=all`);
    const bug = kinds.find(({ message }) => message.includes('discount'));
    return { bug: bug && { id: bug.id, state: bug.state }, alert };
  };
}
