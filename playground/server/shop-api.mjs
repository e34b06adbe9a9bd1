import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

const BANK_DELAY_MS = 180;

let lastOrder = 1040;

const ROUTES = {
  '/api/stock': () => [200, { inStock: true }],

  '/api/sign-in': ({ email, password }) =>
    typeof email === 'string' && password
      ? [200, { user: email.split('@')[0] }]
      : [401, { error: 'wrong email or password' }],

  async '/api/pay'({ gateway }) {
    await sleep(BANK_DELAY_MS);
    return gateway === 'broken'
      ? [502, { error: 'the payment gateway did not answer' }]
      : [200, { receipt: { order: ++lastOrder } }];
  },
};

/** The shop's back end. Gives the status and the JSON body of its answer. */
export async function shopApi(path, request) {
  if (!Object.hasOwn(ROUTES, path)) return [404, { error: 'not found' }];
  const body = request.method === 'POST' ? await json(request).catch(() => undefined) : {};
  return body ? ROUTES[path](body) : [400, { error: 'the body must be a JSON object' }];
}
