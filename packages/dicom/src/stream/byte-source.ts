/** Stored bytes that can be read from any offset. */
export interface ByteSource {
  readonly size: number;
  /** The bytes from `start` up to, but not including, `end`. */
  read(start: number, end: number): AsyncIterable<Uint8Array> | Promise<AsyncIterable<Uint8Array>>;
}

export function bufferSource(bytes: Uint8Array): ByteSource {
  return chunksSource([bytes]);
}

/** Bytes that are in memory in several pieces. */
export function chunksSource(chunks: readonly Uint8Array[]): ByteSource {
  return {
    size: chunks.reduce((sum, chunk) => sum + chunk.length, 0),
    read: (start, end) => rangeOf(chunks, start, end),
  };
}

async function* rangeOf(chunks: readonly Uint8Array[], start: number, end: number) {
  let offset = 0;
  for (const chunk of chunks) {
    if (offset < end && offset + chunk.length > start)
      yield chunk.subarray(Math.max(0, start - offset), end - offset);
    offset += chunk.length;
  }
}

/** The file is open only while it is being read. */
export async function fileSource(path: string): Promise<ByteSource> {
  const { promises, createReadStream } = process.getBuiltinModule('node:fs');
  const { size } = await promises.stat(path);
  return {
    size,
    read: (start, end) => createReadStream(path, { start, end: end - 1, highWaterMark: 2 ** 18 }),
  };
}
