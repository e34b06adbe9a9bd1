import { state } from './state.js';

const TOAST_MS = 6000;
let timer: number | undefined;

export const toastText = state('');

/** Says something for a few seconds, to screen readers too. */
export function toast(text: string): void {
  toastText.set(text);
  clearTimeout(timer);
  timer = setTimeout(() => toastText.set(''), TOAST_MS);
}
