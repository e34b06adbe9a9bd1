export { patch } from '../dom/patch.js';
export { type Child, h } from '../dom/view.js';
