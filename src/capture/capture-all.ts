import { checkKeys, invalid } from '../options/check.js';
import { captureNavigation } from './capture-navigation.js';
import { captureWebVitals } from './capture-web-vitals.js';
import { captureConsole } from './console/capture-console.js';
import { captureErrors, type ErrorOptions } from './errors/capture-errors.js';
import { captureCrashes } from './health/capture-crashes.js';
import { captureHangs, type HangOptions } from './health/capture-hangs.js';
import type { CaptureOptions, Undo } from './install.js';
import { captureInteractions } from './interactions/capture-interactions.js';
import { captureNetwork, type NetworkOptions } from './network/capture-network.js';

/** The options of `captureAll`: for each capture its own, or `false` to leave it out. */
export interface CaptureAllOptions extends CaptureOptions {
  errors?: ErrorOptions | boolean;
  console?: CaptureOptions | boolean;
  network?: NetworkOptions | boolean;
  navigation?: CaptureOptions | boolean;
  webVitals?: CaptureOptions | boolean;
  interactions?: CaptureOptions | boolean;
  hangs?: HangOptions | boolean;
  crashes?: CaptureOptions | boolean;
}

const CAPTURES = {
  errors: captureErrors,
  console: captureConsole,
  network: captureNetwork,
  navigation: captureNavigation,
  webVitals: captureWebVitals,
  interactions: captureInteractions,
  hangs: captureHangs,
  crashes: captureCrashes,
};

type Name = keyof typeof CAPTURES;

function start(name: Name, options: CaptureAllOptions): Undo | undefined {
  const own = options[name] ?? true;
  if (own === false) return undefined;
  if (own !== true && typeof own !== 'object') invalid(name, own, 'an object, true or false');
  return CAPTURES[name]({ logspool: options.logspool, ...(own === true ? {} : own) });
}

/** Starts every capture, and gives one undo for all. After a wrong option, none is left running. */
export function captureAll(options: CaptureAllOptions = {}): Undo {
  const names = Object.keys(CAPTURES) as Name[];
  checkKeys('captureAll', options, `logspool ${names.join(' ')}`);
  const undos: (Undo | undefined)[] = [];
  const undoAll = (): void => undos.forEach((undo) => undo?.());
  try {
    for (const name of names) undos.push(start(name, options));
  } catch (error) {
    undoAll();
    throw error;
  }
  return undoAll;
}
