import { expose, wrap } from 'comlink';
import type { Host } from '../protocol/messages.js';
import { createEngine } from './engine.js';

// Anywhere else, `expose` would answer any window that posts a message.
if ('WorkerGlobalScope' in globalThis) expose(createEngine(wrap<Host>(self as never) as Host));
