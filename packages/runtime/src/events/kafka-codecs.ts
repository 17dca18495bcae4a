// A topic may have the broker compress what it is sent, and kafkajs reads only gzip by itself.

import { decompress as unzstd } from 'fzstd';
import { decompress as unlz4 } from 'lz4js';
import { uncompress as unsnappy } from 'snappyjs';

/** Java's Snappy library writes this, two version numbers, and then blocks, each after its length. */
const SNAPPY_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');

function unsnappyBlocks(bytes: Buffer): Uint8Array {
  if (!bytes.subarray(0, SNAPPY_MAGIC.length).equals(SNAPPY_MAGIC)) return unsnappy(bytes);
  const blocks: Uint8Array[] = [];
  for (let at = SNAPPY_MAGIC.length + 8; at < bytes.length; ) {
    const end = at + 4 + bytes.readUInt32BE(at);
    blocks.push(unsnappy(bytes.subarray(at + 4, end)));
    at = end;
  }
  return Buffer.concat(blocks);
}

const reading = (read: (bytes: Buffer) => Uint8Array) => () => ({
  decompress: async (bytes: Buffer) => Buffer.from(read(bytes)),
});

/** By Kafka's number for each compression. */
export const decompressors = { 2: reading(unsnappyBlocks), 3: reading(unlz4), 4: reading(unzstd) };
