import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.mjs';
import { launchFirefox } from '../support/firefox.mjs';
import { useScene } from '../support/scene.mjs';
import { launchWebKit } from '../support/webkit.mjs';

/** In the page: gives what the bytes hold, in base64, or the message of the error. */
async function unpackInPage(base64, pieceBytes) {
  const { gunzip } = await new Function("return import('/dist/reading/files/gunzip.js')")();
  const packed = Uint8Array.from(atob(base64), (char) => char.charCodeAt(0));
  async function* pieces() {
    for (let at = 0; at < packed.length; at += pieceBytes) {
      yield packed.subarray(at, at + pieceBytes);
    }
  }
  let unpacked = '';
  try {
    for await (const bytes of gunzip(pieces())) {
      for (const byte of bytes) unpacked += String.fromCharCode(byte);
    }
  } catch (error) {
    return error.message;
  }
  return btoa(unpacked);
}

const unpack = (page, members, pieceBytes = 1000) =>
  page.evaluate(unpackInPage, Buffer.concat(members).toString('base64'), pieceBytes);

const content = fc.oneof(
  fc.string().map((text) => Buffer.from(text)),
  fc.nat(50_000).map((times) => Buffer.from('a line\n'.repeat(times))),
  fc.string().map((text) => Buffer.concat([gzipSync(text), gzipSync(text)])),
);

/** At level 0 a gzip file inside another keeps its header, which then ends no member. */
const pack = (bytes) => gzipSync(bytes, { level: bytes.length < 200 ? 0 : 6 });

describe.each([
  ['Chromium', launchChromium],
  ['Firefox', launchFirefox],
  ['WebKit', launchWebKit],
])('%s', (_, launch) => {
  const scene = useScene(launch);

  test('unpacks joined gzip files, wherever their bytes are split', async () => {
    const page = await scene.open();
    const property = fc.asyncProperty(
      fc.array(content, { minLength: 1, maxLength: 4 }),
      fc.integer({ min: 1, max: 50 }),
      async (contents, pieceBytes) => {
        const unpacked = await unpack(page, contents.map(pack), pieceBytes);
        expect(unpacked).toBe(Buffer.concat(contents).toString('base64'));
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 30 });
  });

  test.each([
    ['is cut short', (member) => member.subarray(0, -10)],
    ['has a wrong checksum', (member) => member.fill(0, member.length - 8, member.length - 4)],
  ])('refuses joined gzip files of which one %s', async (_, damage) => {
    const page = await scene.open();
    const member = () => gzipSync('a line\n'.repeat(1000));
    expect(await unpack(page, [damage(member()), member()])).toMatch(/^is damaged/);
    expect(await unpack(page, [member(), damage(member())])).toMatch(/^is damaged/);
  });
});
