// npm run bench -- [names]. Only byte budgets and missing records fail it; timings never do.
const PAGE = ['size', 'peers', 'lone', 'start-up', 'idle', 'repeats', 'calls', 'trickle', 'growth'];
const USUAL = [...PAGE, 'store', 'viewer', 'collector', 'search'];
/** These take long, or need other programs. */
const ON_REQUEST = ['page-end', 'false-alarms', 'reading', 'clickhouse'];
const KNOWN = [...USUAL, ...ON_REQUEST];

const names = process.argv.length > 2 ? process.argv.slice(2) : USUAL;
const unknown = names.find((name) => !KNOWN.includes(name));
if (unknown) {
  throw new Error(`There is no benchmark "${unknown}". Choose from: ${KNOWN.join(', ')}`);
}

for (const name of names) {
  console.log(`\n== ${name}`);
  await (await import(`./${name}.mjs`)).run();
}
