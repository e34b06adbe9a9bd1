function countEach(names: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

/** For each path the shortest ending that no other has. Paths that are the same are numbered. */
export function shortNames(paths: string[]): string[] {
  const MAX_PARTS = 8;
  const endings = (parts: number): string[] =>
    paths.map((path) => path.split(/[/\\]/).slice(-parts).join('/'));
  const names: (string | undefined)[] = paths.map(() => undefined);
  for (let parts = 1; parts <= MAX_PARTS; parts++) {
    const candidates = endings(parts);
    const counts = countEach(candidates);
    for (const [index, name] of candidates.entries()) {
      if (counts.get(name) === 1) names[index] ??= name;
    }
  }
  return endings(1).map((name, index) => names[index] ?? `${name} (${index + 1})`);
}
