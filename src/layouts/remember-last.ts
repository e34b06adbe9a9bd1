/** Records come in runs with much the same time, so `compute` is only called when the key changes. */
export function rememberLast<Value>(
  compute: (time: number) => Value,
  keyOf: (time: number) => number = (time) => time,
): (time: number) => Value {
  let last: { key: number; value: Value } | undefined;
  return (time) => {
    const key = keyOf(time);
    if (last?.key !== key) last = { key, value: compute(time) };
    return last.value;
  };
}
