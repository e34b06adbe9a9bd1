import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { replay } from '../support/log4j-replay.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();
// LOG4J_CASES names another file of recorded cases to replay in their place.
const fixtures = process.env.LOG4J_CASES
  ? [process.env.LOG4J_CASES]
  : ['log4j-cases.json', 'log4j-corner-cases.json'].map(
      (name) => `${import.meta.dirname}/../fixtures/${name}`,
    );

describe('the store holds the files that log4j 1.2.17 wrote', () => {
  for (const recorded of fixtures.flatMap((path) => JSON.parse(readFileSync(path, 'utf8')))) {
    test(recorded.name, async () => {
      expect(await replay(scene, recorded)).toEqual(recorded.files);
    });
  }
});
