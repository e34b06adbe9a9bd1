import type { Service } from '../service.js';
import type { Answer, Call } from './exchange.js';

export type Route = (call: Call, service: Service) => Answer | Promise<Answer>;

/** The methods that one path takes. */
export interface Methods {
  GET?: Route;
  POST?: Route;
}

export type Routes = Record<string, Methods>;
