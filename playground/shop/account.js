import { getLogger, MDC, session } from 'logspool';
import { post } from './post.js';

const log = getLogger('shop.account');

/** The MDC outlives a reload, so the shop needs no memory of its own for this. */
export const currentUser = () => MDC.get('user');

/** Says whether it worked. */
export async function signIn(form) {
  // Careless on purpose: the password is masked before it is stored or sent.
  log.info('signing in', form);
  try {
    const response = await post('/api/sign-in', form);
    const { user, error } = await response.json();
    if (!response.ok) throw new Error(error);
    MDC.put('user', user);
    log.info('signed in');
    return true;
  } catch (error) {
    log.warn('sign-in failed', error);
    return false;
  }
}

export function signOut() {
  log.info('signed out');
  session.renew();
  log.info('a new session has begun');
}
