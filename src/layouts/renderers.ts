import { checkList } from '../options/check.js';

/** A class, or the name of one, and how its instances read as a message. */
export type Renderer<Instance = never> = readonly [
  type: (abstract new (...args: never[]) => Instance) | string,
  render: (value: Instance) => string,
];

const prototypeOf = (value: unknown): object | null =>
  value == null ? null : (Object.getPrototypeOf(value) as object | null);

/** The `render` option of `configure`, by class. The renderer of the nearest class is used. */
export function renderers<Instances extends unknown[]>(
  ...list: { [At in keyof Instances]: Renderer<Instances[At]> }
): (message: unknown) => string | undefined {
  checkList(
    'renderers',
    list,
    '[class, function] pairs',
    (pair) => typeof pair?.[1] === 'function',
  );
  const byType = new Map<unknown, (value: unknown) => string>(list as Renderer<unknown>[]);
  return (message) => {
    for (let prototype = prototypeOf(message); prototype; prototype = prototypeOf(prototype)) {
      const render = byType.get(prototype.constructor) ?? byType.get(prototype.constructor?.name);
      if (render) return render(message);
    }
    return undefined;
  };
}
