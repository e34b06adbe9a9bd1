// Anyone can send records, so logged text must not mention, link or format where an alert is read.
import { oneLine } from '../one-line.js';

/** Makes logged text safe to put into a message. */
export type Quote = (text: string, maxChars?: number) => string;

const MAX_CHARS = 100;
const ZERO_WIDTH_SPACE = '\u200b';

/** Slack links a bare host name even within code. No script's extension is a top-level domain. */
const HOST_DOT =
  /(?<=\bwww)\.|(?<=[\p{L}\d])\.(?![jt]s\b)(?=(?:[a-z]{2}|com|net|org|info|biz|app|dev|xyz|top|site|shop|online|click|link|zip)\b|[\p{L}\d-]+\/)/giu;

/** Keeps chats and mail programs from making a link of an address. It looks the same. */
const unlinked = (text: string): string =>
  text.replace(/:(?=\/\/)|@/g, `$&${ZERO_WIDTH_SPACE}`).replace(HOST_DOT, `.${ZERO_WIDTH_SPACE}`);

/** For plain text, as in a mail. */
export const quotePlain: Quote = (text, maxChars = MAX_CHARS) => unlinked(oneLine(text, maxChars));

/**
 * For Slack and Mattermost, which both leave `code` unformatted. Both read `<!here>` even there, and
 * only Slack decodes `&lt;`, so angle brackets become their look-alikes.
 */
export const quoteForChat: Quote = (text, maxChars) => {
  const inert = quotePlain(text, maxChars)
    .replaceAll('`', "'")
    .replaceAll('<', '‹')
    .replaceAll('>', '›')
    .replace(/&(?=#?\w+;)|\](?=\()/g, `$&${ZERO_WIDTH_SPACE}`);
  return `\`${inert || '?'}\``;
};
