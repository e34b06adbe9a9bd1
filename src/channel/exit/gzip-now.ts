// gzip (RFC 1952) as one block with deflate's fixed codes (RFC 1951). `CompressionStream` is
// asynchronous, and a closing page has no later task.
// fflate's `gzipSync` would add 3.3 kB gzipped to every app's page, against 0.6 kB for this.

/** The magic number, deflate, no flags, no time, no hints, an unknown system. */
const HEADER = [31, 139, 8, 0, 0, 0, 0, 0, 0, 255];
const LAST_BLOCK_WITH_FIXED_CODES = 0b011;
const END_OF_BLOCK = 256;
const WINDOW_BYTES = 32_768;
const MIN_MATCH_BYTES = 4;
const MAX_MATCH_BYTES = 257;
const HASH_BITS = 16;

class BitWriter {
  readonly bytes = [...HEADER];
  #held = 0;
  #heldBits = 0;

  /** Up to 16 bits, lowest first. */
  bits(value: number, count: number): void {
    this.#held |= (value & ((1 << count) - 1)) << this.#heldBits;
    this.#heldBits += count;
    for (; this.#heldBits >= 8; this.#heldBits -= 8) {
      this.bytes.push(this.#held & 255);
      this.#held >>>= 8;
    }
  }

  /** A Huffman code goes highest bit first. */
  code(code: number, count: number): void {
    for (let bit = count - 1; bit >= 0; bit--) this.bits(code >> bit, 1);
  }

  /** A byte, the end of the block or a length, by the table in section 3.2.6. */
  symbol(symbol: number): void {
    if (symbol < 144) this.code(symbol + 48, 8);
    else if (symbol < 256) this.code(symbol + 256, 9);
    else if (symbol < 280) this.code(symbol - 256, 7);
    else this.code(symbol - 88, 8);
  }

  /** Each of the two numbers is a code for its range, and extra bits for its place in that. */
  match(length: number, distance: number): void {
    const lengthBits = Math.max(0, 29 - Math.clz32(length - 3));
    this.symbol(257 + 4 * lengthBits + ((length - 3) >> lengthBits));
    this.bits(length - 3, lengthBits);
    const distanceBits = Math.max(0, 30 - Math.clz32(distance - 1));
    this.code(2 * distanceBits + ((distance - 1) >> distanceBits), 5);
    this.bits(distance - 1, distanceBits);
  }

  /** Four bytes, from the next whole byte on. */
  word(word: number): void {
    this.bits(0, -this.#heldBits & 7);
    this.bits(word, 16);
    this.bits(word >>> 16, 16);
  }
}

export function crc32(input: Uint8Array): number {
  let checksum = -1;
  for (const byte of input) {
    checksum ^= byte;
    for (let bit = 0; bit < 8; bit++) checksum = (checksum >>> 1) ^ (checksum & 1 && 0xedb88320);
  }
  return ~checksum;
}

/** Writes each byte, or a match with the last place where the same four bytes began. */
function deflate(input: Uint8Array, output: BitWriter): void {
  const words = new DataView(input.buffer, input.byteOffset, input.length);
  const lastSeen = new Int32Array(2 ** HASH_BITS);
  let written = 0;
  input.forEach((byte, at) => {
    const word = at + MIN_MATCH_BYTES <= input.length ? words.getInt32(at) : 0;
    const hash = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS);
    const from = lastSeen[hash] ?? 0;
    lastSeen[hash] = at;
    if (at < written) return;
    const longest = from < at && at - from <= WINDOW_BYTES ? MAX_MATCH_BYTES : 0;
    let length = 0;
    while (length < longest && input[at + length] === input[from + length]) length++;
    if (length < MIN_MATCH_BYTES) return output.symbol(byte);
    output.match(length, at - from);
    written = at + length;
  });
}

export function gzipNow(input: Uint8Array): Uint8Array<ArrayBuffer> {
  const output = new BitWriter();
  output.bits(LAST_BLOCK_WITH_FIXED_CODES, 3);
  deflate(input, output);
  output.symbol(END_OF_BLOCK);
  output.word(crc32(input));
  output.word(input.length);
  return new Uint8Array(output.bytes);
}
