// Checks that the routes, the TCP stream and the commands share.
import { createHash, timingSafeEqual } from 'node:crypto';

const LOOPBACK_HOST = /^((.+\.)?localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/;

/** Whether the name or address is this machine's own. */
export const isLoopback = (host: string): boolean => LOOPBACK_HOST.test(host);

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Compares in constant time. */
export const isSecret = (given: string | null | undefined, secret: string): boolean =>
  !!given && timingSafeEqual(digest(given), digest(secret));
