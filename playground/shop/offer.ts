import { getLogger } from 'logspool';

const OFFERS: Record<string, { discount: number }> = { spring: { discount: 10 } };

const minorOf = (version: string): number => Number(version.split('.')[1]);

export const nextRelease = (version: string): string => `1.${minorOf(version) + 1}.0`;

/** Every other release has the bug, so it is fixed and comes back. */
export const hasBug = (version: string): boolean => minorOf(version) % 2 === 1;

/** What a release does as it starts. */
export function chooseOffer(version: string): void {
  const offer = OFFERS[hasBug(version) ? 'Spring' : 'spring'] as { discount: number };
  const percent = offer.discount;
  getLogger('shop.offers').debug('offer chosen', { percent });
}
