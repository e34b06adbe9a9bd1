import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fileDestination } from '../../dist/collector/index.js';
import {
  ids,
  mountCollector,
  record,
  records,
  startCollect,
  stored,
  tempFolder,
} from '../support/collector.mjs';
import { onPath } from '../support/debian.mjs';
import { fromNdjson } from '../support/ndjson.mjs';

/** As in a container: the collector is process 1 of a namespace of its own, and dies with `unshare`. */
const CONTAINER = ['--user', '--map-root-user', '--pid', '--fork', '--kill-child', '--mount-proc'];

describe.runIf(process.platform === 'linux').each([
  ['with flock', ['flock']],
  ['in an image without it', []],
])('in separate PID namespaces, %s (needs unshare)', (_, programs) => {
  test('the second collector is refused, and takes over once the first is killed', async () => {
    const [dir, bin] = [tempFolder(), tempFolder()];
    for (const name of programs) symlinkSync(onPath(name), join(bin, name));
    const start = () =>
      startCollect(['--dir', dir], {
        wrapper: [onPath('unshare'), ...CONTAINER],
        env: { PATH: bin },
      });
    const first = await start();
    await first.post(records(0, 10));
    await expect(start()).rejects.toThrow(/another collector/);
    await first.post(records(10, 20));
    await first.stop('SIGKILL');
    const second = await start();
    expect((await second.post(records(15, 30))).body).toMatchObject({ accepted: 10, repeated: 5 });
    expect(stored(dir)).toEqual(records(0, 30));
  });
});

test('a collector whose folder was taken over acknowledges nothing more', async () => {
  const { post, dir, reports, close } = await mountCollector();
  await post([record(1)]);
  const lock = join(dir, '.logspool/lease');
  writeFileSync(lock, '1 elsewhere 5');
  expect((await post([record(2)])).status).toBe(503);
  expect(reports).toEqual([expect.stringMatching(/taken the folder over/)]);
  await close();
  expect([stored(dir), readFileSync(lock, 'utf8')]).toEqual([[record(1)], '1 elsewhere 5']);
});

test('two collectors that share a file destination overwrite nothing', async () => {
  const file = join(tempFolder(), 'shared.log');
  const [one, other] = [fileDestination({ file }), fileDestination({ file })];
  const write = (destination, record) => destination.write([{ line: JSON.stringify(record) }]);
  for (const [sequence, destination] of [one, other].entries()) {
    await destination.open();
    await write(destination, record(sequence));
  }
  for (let sequence = 2; sequence < 40; sequence += 2) {
    await Promise.all([write(one, record(sequence)), write(other, record(sequence + 1))]);
  }
  expect(ids(fromNdjson(readFileSync(file, 'utf8'))).sort()).toEqual(ids(records(0, 40)).sort());
});
