function randomHex(byteCount: number): string {
  const bytes = [...crypto.getRandomValues(new Uint8Array(byteCount))];
  return bytes.map((byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** Posts JSON with a trace context, whose id the network capture logs. */
export function post(url: string, body: object): Promise<Response> {
  const traceparent = `00-${randomHex(16)}-${randomHex(8)}-01`;
  const headers = { 'content-type': 'application/json', traceparent };
  return fetch(url, { method: 'POST', headers, body: JSON.stringify(body) });
}
