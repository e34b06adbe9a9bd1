import { freePort } from '../../support/collector.mjs';
import { installed, startServer } from './project.mjs';

export const VITE = installed('vite/bin/vite.js');
export const VITE_7 = installed('vite7/bin/vite.js');
export const VITE_5 = installed('vite5/bin/vite.js');

/** Starts one of Vite's servers on an app of the project. */
export const serveWithVite = async (app, vite, ...args) =>
  startServer(app, 'node', vite, ...args, '--host', '127.0.0.1', '--port', await freePort());
