import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

const BANK_DELAY_MS = 180;
const FIRST_ORDER = 1041;

/** Order numbers by payment, so that one that is sent again is not charged again. */
const orders = new Map();

const ROUTES = {
  '/api/stock': () => ({ status: 200, body: { inStock: true } }),

  '/api/sign-in': ({ email, password }) =>
    typeof email === 'string' && password
      ? { status: 200, body: { user: email.split('@')[0] } }
      : { status: 401, body: { error: 'wrong email or password' } },

  async '/api/pay'({ id, gateway }) {
    await sleep(BANK_DELAY_MS);
    if (gateway === 'broken') {
      return { status: 502, body: { error: 'the payment gateway did not answer' } };
    }
    if (!orders.has(id)) orders.set(id, FIRST_ORDER + orders.size);
    return { status: 200, body: { receipt: { order: orders.get(id) } } };
  },
};

/** The shop's back end. Gives the status and the JSON body of its answer. */
export async function shopApi(path, request) {
  if (!Object.hasOwn(ROUTES, path)) return { status: 404, body: { error: 'not found' } };
  const body = request.method === 'POST' ? await json(request).catch(() => undefined) : {};
  return body
    ? ROUTES[path](body)
    : { status: 400, body: { error: 'the body must be a JSON object' } };
}
