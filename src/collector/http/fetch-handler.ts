import { type BodyStream, notFound, type Respond } from './exchange.js';

function toStream(body: BodyStream): ReadableStream<Uint8Array> {
  const gone = new AbortController();
  const chunks = body(gone.signal)[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (gone.signal.aborted) return;
      if (done) controller.close();
      else controller.enqueue(typeof value === 'string' ? Buffer.from(value) : value);
    },
    async cancel() {
      gone.abort();
      await chunks.return?.();
    },
  });
}

/** The collector for servers that speak `Request` and `Response`. */
export async function handleFetch(
  respond: Respond,
  request: Request,
  address?: string,
): Promise<Response> {
  const { pathname, searchParams } = new URL(request.url);
  const answer = await respond({
    method: request.method,
    path: pathname,
    query: searchParams,
    header: (name) => request.headers.get(name) ?? undefined,
    address,
    body: () => request.body ?? [],
  });
  const { status, headers, body } = answer ?? notFound();
  if (request.method === 'HEAD') return new Response(null, { status, headers });
  return new Response(typeof body === 'function' ? toStream(body) : body, { status, headers });
}
