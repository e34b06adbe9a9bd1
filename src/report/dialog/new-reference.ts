/** Crockford's base 32, which has no I, L, O or U, so it can be read out over the phone. */
const DIGITS = '0123456789ABCDEFGHJKMNPQRSTVWXYZ';
const GROUP_LENGTH = 4;

function randomGroup(): string {
  const bytes = [...crypto.getRandomValues(new Uint8Array(GROUP_LENGTH))];
  return bytes.map((byte) => DIGITS[byte % DIGITS.length]).join('');
}

/** Such as `7KQ4-M2XP`. It is made in the page, so that a report has one offline too. */
export const newReference = (): string => `${randomGroup()}-${randomGroup()}`;
