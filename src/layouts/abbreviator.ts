/**
 * Shortens dotted names as EnhancedPatternLayout does: `2` keeps the last two parts, `-1` drops the
 * first, and `1.` or `1~.2~` cut each part but the last, with `~` to mark a cut.
 */
export function abbreviator(option = ''): (name: string) => string {
  const rule = option.trim();
  if (!rule) return (name) => name;
  const count = Math.abs(+rule);
  if (/^-\d+$/.test(rule)) {
    return (name) => {
      const parts = name.split('.');
      return count < parts.length ? parts.slice(count).join('.') : name;
    };
  }
  if (/^\d+$/.test(rule)) {
    return (name) => {
      let dot = name.length - 1;
      for (let left = count; left > 0 && dot >= 0; left--)
        dot = dot ? name.lastIndexOf('.', dot - 1) : -1;
      return name.slice(dot + 1);
    };
  }
  const cuts = rule
    .replace(/\.$/, '')
    .split('.')
    .map((fragment) => {
      const [, length, mark = ''] = /^([\d*]?)(.?)/.exec(fragment) ?? [];
      return { length: length === '*' ? Infinity : Number(length), mark };
    });
  return (name) =>
    name
      .split('.')
      .map((part, at, parts) => {
        const cut = cuts[at] ?? cuts.at(-1);
        const isKept = !cut || at === parts.length - 1 || part.length <= cut.length;
        return isKept ? part : part.slice(0, cut.length) + cut.mark;
      })
      .join('.');
}
