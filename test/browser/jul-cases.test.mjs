import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { replay } from '../support/log4j-replay.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();
// test/support/jul/record.mjs records these.
const { events, cases } = JSON.parse(
  readFileSync(`${import.meta.dirname}/../fixtures/jul-cases.json`, 'utf8'),
);

describe('the store holds the files that java.util.logging wrote', () => {
  test.each(cases)('$name', async ({ config, timeZone, visits, files }) => {
    const visit = () => replay(scene, { config, timeZone, events });
    for (let earlier = 1; earlier < visits; earlier++) await visit();
    expect(await visit()).toEqual(files);
  });
});
