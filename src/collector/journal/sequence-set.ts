/** So that a block's bits are a small integer, which V8 stores without allocating. */
const BLOCK_BITS = 30;
const MAX_SEQUENCE_DIGITS = 15;

/** A writer and a sequence number. An id of another shape is a writer of its own. */
export function splitId(id: string): [writer: string, sequence: number] {
  const colon = id.lastIndexOf(':');
  const digits = id.slice(colon + 1);
  const isNumber =
    colon >= 0 && digits.length <= MAX_SEQUENCE_DIGITS && /^(0|[1-9]\d*)$/.test(digits);
  // The two kinds of name end differently, so they never meet.
  return isNumber ? [id.slice(0, colon + 1), Number(digits)] : [`${id}.`, 0];
}

/** A set of sequence numbers as a sparse bitmap: gaps and any order cost the same. */
export class SequenceSet {
  private readonly blocks: Map<number, number>;

  constructor(blocks: [block: number, bits: number][] = []) {
    this.blocks = new Map(blocks);
  }

  has(sequence: number): boolean {
    const bits = this.blocks.get(Math.floor(sequence / BLOCK_BITS)) ?? 0;
    return (bits & (1 << (sequence % BLOCK_BITS))) !== 0;
  }

  add(sequence: number): void {
    const block = Math.floor(sequence / BLOCK_BITS);
    this.blocks.set(block, (this.blocks.get(block) ?? 0) | (1 << (sequence % BLOCK_BITS)));
  }

  toJSON(): [block: number, bits: number][] {
    return [...this.blocks];
  }
}
