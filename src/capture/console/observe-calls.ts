type Procedure = (...args: unknown[]) => void;

/**
 * Gives a proxy's handler that shows each call's arguments to `observe`, which must not throw, and then calls
 * `original` on `owner` with no script of ours on the stack. An ordinary wrapper would make every
 * line in the console point at the wrapper; here only built-ins stand between caller and callee.
 */
export function observeCalls(
  owner: object,
  original: Procedure,
  observe: (args: unknown[]) => void,
): ProxyHandler<object> {
  let observed: unknown[] | undefined;
  const firstStep = (_: unknown, args: unknown[]): void => {
    observe(args);
    observed = args;
  };
  // The trap is looked up for each call, and the getter has returned before the trap runs.
  const step = new Proxy<Procedure>(() => {}, {
    get apply() {
      const args = observed;
      observed = undefined;
      return args ? Reflect.apply.bind(undefined, original, owner, args) : firstStep;
    },
  });
  // `bothSteps(args)` calls `step` twice, with `args` as its `this`.
  const bothSteps = Array.prototype.forEach.bind([1, 2], step);
  // A trap gets (target, this, args), and each bound `call` swallows one of them.
  const { call } = Function.prototype;
  return { apply: call.bind(call.bind(bothSteps)) };
}
