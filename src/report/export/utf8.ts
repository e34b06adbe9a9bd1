/** Text as UTF-8, also under Jest with jsdom, which has no `TextEncoder`. */
export function utf8(text: string): Uint8Array<ArrayBuffer> {
  if (globalThis.TextEncoder) return new TextEncoder().encode(text);
  const wellFormed = text.replace(/\p{Surrogate}/gu, '\ufffd');
  const bytes = unescape(encodeURIComponent(wellFormed));
  return Uint8Array.from(bytes, (byte) => byte.charCodeAt(0));
}
