const WINDOW_BYTES = 32_768;
const MIN_MATCH_BYTES = 4;
const MAX_MATCH_BYTES = 257;
const END_OF_BLOCK = 256;

/**
 * gzip (RFC 1952) as one block with deflate's fixed codes (RFC 1951). `CompressionStream` is
 * asynchronous, and a closing page has no later task; a library's deflate is six times this size.
 */
export function gzipNow(input: Uint8Array): Uint8Array<ArrayBuffer> {
  const output = [31, 139, 8, 0, 0, 0, 0, 0, 0, 255];
  let held = 0;
  let heldBits = 0;

  function putBits(value: number, count: number): void {
    held |= (value & ((1 << count) - 1)) << heldBits;
    for (heldBits += count; heldBits > 7; heldBits -= 8, held >>>= 8) output.push(held & 255);
  }

  /** Huffman codes go highest bit first. */
  function putCode(code: number, count: number): void {
    while (count--) putBits(code >> count, 1);
  }

  function putSymbol(symbol: number): void {
    if (symbol < 144) putCode(symbol + 48, 8);
    else if (symbol < 256) putCode(symbol + 256, 9);
    else if (symbol < 280) putCode(symbol - 256, 7);
    else putCode(symbol - 88, 8);
  }

  // The last block, with fixed codes.
  putBits(3, 3);
  const lastSeen = new Int32Array(65_536);
  let checksum = -1;
  for (let at = 0, next = 0; at < input.length; at++) {
    const byte = input[at]!;
    checksum ^= byte;
    for (let bit = 8; bit--;) checksum = (checksum >>> 1) ^ (checksum & 1 && 0xedb88320);

    const hash =
      Math.imul(
        byte | (input[at + 1]! << 8) | (input[at + 2]! << 16) | (input[at + 3]! << 24),
        0x9e3779b1,
      ) >>> 16;
    const distance = at - lastSeen[hash]!;
    lastSeen[hash] = at;
    if (at < next) continue;
    let length = 0;
    if (distance && distance <= WINDOW_BYTES) {
      while (length < MAX_MATCH_BYTES && input[at + length] === input[at + length - distance])
        length++;
    }
    if (length < MIN_MATCH_BYTES) {
      putSymbol(byte);
      continue;
    }
    next = at + length;
    const lengthBits = Math.max(0, 29 - Math.clz32(length - 3));
    putSymbol(257 + 4 * lengthBits + ((length - 3) >> lengthBits));
    putBits(length - 3, lengthBits);
    const distanceBits = Math.max(0, 30 - Math.clz32(distance - 1));
    putCode(2 * distanceBits + ((distance - 1) >> distanceBits), 5);
    putBits(distance - 1, distanceBits);
  }
  putSymbol(END_OF_BLOCK);
  putBits(0, -heldBits & 7);
  for (const word of [~checksum, input.length]) {
    putBits(word, 16);
    putBits(word >>> 16, 16);
  }
  return new Uint8Array(output);
}
