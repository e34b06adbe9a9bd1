// npm run bench -- [names]. Only byte budgets and missing records fail it; timings never do.
const USUAL = ['size', 'peers', 'calls', 'trickle', 'growth', 'store', 'viewer', 'collector'];
const KNOWN = [...USUAL, 'last-words'];

const names = process.argv.length > 2 ? process.argv.slice(2) : USUAL;
const unknown = names.find((name) => !KNOWN.includes(name));
if (unknown)
  throw new Error(`There is no benchmark "${unknown}". Choose from: ${KNOWN.join(', ')}`);

for (const name of names) {
  console.log(`\n== ${name}`);
  await (await import(`./${name}.mjs`)).run();
}
