export const ndjson = (list) => list.map((item) => `${JSON.stringify(item)}\n`).join('');

export const fromNdjson = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
