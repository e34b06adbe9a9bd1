const randomHex = (bytes) =>
  Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('');

/** Posts JSON with a trace context, whose id the network capture logs. */
export function post(url, body) {
  const traceparent = `00-${randomHex(16)}-${randomHex(8)}-01`;
  const headers = { 'content-type': 'application/json', traceparent };
  return fetch(url, { method: 'POST', headers, body: JSON.stringify(body) });
}
