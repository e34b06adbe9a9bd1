import { afterTask } from '../../platform/after-task.js';

/** Gives the way to ask for a drawing. However often a task asks, `draw` runs once, at its end. */
export function redrawer(draw: () => void): () => void {
  let isDue = false;
  return () => {
    if (isDue) return;
    isDue = true;
    afterTask(() => {
      isDue = false;
      draw();
    });
  };
}
