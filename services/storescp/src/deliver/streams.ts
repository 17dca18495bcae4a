// Generators that run for each instance are declared at the top of a module: V8 keeps what a nested
// generator function closes over until a full garbage collection, which tripled the cost of a study.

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
    const result = start(item);
    // Its failure is reported when its turn comes.
    result.catch(() => {});
    started.push(result);
    yield* started.splice(0, started.length - depth);
  }
  yield* started;
}

/** Holds the head back until the body has begun, so that an unreadable body fails before any output. */
export async function* headed<Chunk>(
  head: Chunk,
  body: AsyncIterable<Chunk> | Iterable<Chunk>,
): AsyncGenerator<Chunk> {
  const held = [head];
  for await (const chunk of body) {
    yield* held.splice(0);
    yield chunk;
  }
  yield* held;
}

async function* resumed(held: Buffer[], rest: AsyncIterator<Buffer>): AsyncGenerator<Buffer> {
  yield* held;
  yield* { [Symbol.asyncIterator]: () => rest };
}

/** Reads up to about so many bytes now. The result gives them, and then the rest. */
export async function preloaded(
  chunks: AsyncIterable<Buffer>,
  bytes: number,
): Promise<AsyncIterable<Buffer>> {
  const rest = chunks[Symbol.asyncIterator]();
  const held: Buffer[] = [];
  for (let length = 0; length < bytes; ) {
    const { done, value } = await rest.next();
    if (done) break;
    held.push(value);
    length += value.length;
  }
  return resumed(held, rest);
}
