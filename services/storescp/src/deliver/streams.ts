// Generators that run for each instance are declared at the top of a module: V8 keeps what a nested
// generator function closes over until a full garbage collection, which tripled the cost of a study.
import { setImmediate } from 'node:timers/promises';

/**
 * Yields each item's result in order, with up to `depth` of the next under way. A result must need
 * no clean-up, as it is dropped if the consumer stops early.
 */
export async function* readAhead<Item, Result>(
  items: AsyncIterable<Item> | Iterable<Item>,
  depth: number,
  start: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const started: Promise<Result>[] = [];
  for await (const item of items) {
    // After this turn, so that what is ready goes out first and other requests get theirs.
    const result = setImmediate(item).then(start);
    // Its failure is reported when its turn comes.
    result.catch(() => {});
    started.push(result);
    const first = started.length > depth && started.shift();
    if (first) yield first;
  }
  yield* started;
}

/** An array if all is in memory, which spares each chunk a wait in every layer that it passes. */
export type Chunks<Chunk = Buffer> = AsyncIterable<Chunk> | Chunk[];

async function* headedStream<Chunk>(head: Chunk, body: AsyncIterable<Chunk> | Iterable<Chunk>) {
  const held = [head];
  for await (const chunk of body) {
    yield* held.splice(0);
    yield chunk;
  }
  yield* held;
}

/** Holds the head back until the body has begun, so that an unreadable body fails before any output. */
export function headed<Chunk>(
  head: Chunk,
  body: AsyncIterable<Chunk> | Iterable<Chunk>,
): Chunks<Chunk> {
  return Array.isArray(body) ? [head, ...body] : headedStream(head, body);
}

const MAX_JOINED_BYTES = 16 * 1024;

/** With each run of small chunks as one. */
export function joinSmall(chunks: readonly Uint8Array[]): Uint8Array[] {
  const joined: Uint8Array[] = [];
  const run: Uint8Array[] = [];
  for (const chunk of chunks) {
    if (chunk.length <= MAX_JOINED_BYTES) run.push(chunk);
    else joined.push(...(run.length > 0 ? [Buffer.concat(run.splice(0))] : []), chunk);
  }
  return run.length > 0 ? [...joined, Buffer.concat(run)] : joined;
}

async function* resumed(held: Buffer[], rest: AsyncIterator<Buffer>): AsyncGenerator<Buffer> {
  yield* held;
  yield* { [Symbol.asyncIterator]: () => rest };
}

/** Reads up to about so many bytes now. The result gives them, and then the rest. */
export async function preloaded(chunks: Chunks, bytes: number): Promise<Chunks> {
  if (Array.isArray(chunks)) return chunks;
  const rest = chunks[Symbol.asyncIterator]();
  const held: Buffer[] = [];
  for (let length = 0; length < bytes; ) {
    const { done, value } = await rest.next();
    if (done) return held;
    held.push(value);
    length += value.length;
  }
  return resumed(held, rest);
}
