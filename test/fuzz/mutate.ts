import type { Random } from '../support/random.ts';

const numbers = [0, 1, 2, 0x7f, 0xff, 0x7fff, 0xfffe, 0xffff, 0x7fffffff, 0xfffffffe, 0xffffffff];

/** A few changes of the kinds that break parsers: lengths, delimiters, cuts and repeats. */
export function mutate(seed: Buffer, tokens: readonly Buffer[], random: Random): Buffer {
  const below = (limit: number) => Math.floor(random() * limit);
  let bytes = seed;
  for (let changes = 1 + below(4); changes > 0; changes--) {
    const at = below(bytes.length);
    const replace = (length: number, ...pieces: Buffer[]) =>
      Buffer.concat([bytes.subarray(0, at), ...pieces, bytes.subarray(at + length)]);
    const number = Buffer.alloc(4);
    number.writeUInt32LE(numbers[below(numbers.length)]);
    const token = tokens[below(tokens.length)];
    const elsewhere = seed.subarray(below(seed.length)).subarray(0, below(64));
    const mutations = [
      () => replace(1, Buffer.of(below(256))),
      () => replace(4, below(2) ? number : number.reverse()),
      () => replace(2, number.subarray(0, 2)),
      () => replace(token.length, token),
      () => replace(0, ...Array(below(8) ? 1 : below(300)).fill(token)),
      () => replace(below(2) * elsewhere.length, elsewhere),
      () => replace(below(below(8) ? 16 : bytes.length)),
    ];
    bytes = mutations[below(mutations.length)]();
  }
  return bytes;
}
