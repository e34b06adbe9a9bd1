import { httpErrors } from '../../values/describers/error.js';
import type { Fields } from '../../values/describers/fields.js';

const pathOf = (url: unknown): string => `${url}`.replace(/[#?].*/, '');

/** Until the next failure, an HTTP client's error about this request gets its fields. */
export function completeHttpErrors(request: Fields): void {
  httpErrors.complete = (fields) => {
    const { method = request.method, url, status = 0 } = fields;
    const isSameCall = method === request.method && status === request.status;
    if (isSameCall && pathOf(request.url).endsWith(pathOf(url))) Object.assign(fields, request);
  };
}
