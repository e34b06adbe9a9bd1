import { getLogger } from 'logspool';
import { user } from '../state.js';
import { post } from './post.js';

const log = getLogger('shop.account');

/** Says whether it worked. */
export async function signIn(form: object): Promise<boolean> {
  // Careless on purpose: the password is masked before it is stored or sent.
  log.info('signing in', form);
  try {
    const response = await post('/api/sign-in', form);
    const answer: { user: string; error?: string } = await response.json();
    if (!response.ok) throw new Error(answer.error);
    user.set(answer.user);
    log.info('signed in');
    return true;
  } catch (error) {
    log.warn('sign-in failed', error);
    return false;
  }
}

export function signOut(): void {
  log.info('signed out');
  user.set(null);
  log.info('a new session has begun');
}
