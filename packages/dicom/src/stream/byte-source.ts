/** Stored bytes that can be read from any offset. */
export interface ByteSource {
  readonly size: number;
  /** The bytes from `start` up to, but not including, `end`. */
  read(start: number, end: number): AsyncIterable<Uint8Array> | Promise<AsyncIterable<Uint8Array>>;
}

export function bufferSource(bytes: Uint8Array): ByteSource {
  return {
    size: bytes.length,
    async *read(start, end) {
      yield bytes.subarray(start, end);
    },
  };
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
