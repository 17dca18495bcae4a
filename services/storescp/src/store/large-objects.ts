const LARGE_BYTES = 4 * 2 ** 20;

async function* paced(chunks: AsyncIterable<Buffer>, takeTurn: () => Promise<void>) {
  let length = 0;
  for await (const chunk of chunks) {
    if (length <= LARGE_BYTES && length + chunk.length > LARGE_BYTES) await takeTurn();
    length += chunk.length;
    yield chunk;
  }
}

/**
 * Bounds the memory of all transfers together. An object that turns out large waits for its turn,
 * and TCP holds its sender back meanwhile; ordinary images pass it.
 */
export class LargeObjects {
  #active = 0;
  readonly #waiting: (() => void)[] = [];

  async pace<Result>(
    chunks: AsyncIterable<Buffer>,
    limit: number,
    use: (chunks: AsyncIterable<Buffer>) => Promise<Result>,
  ): Promise<Result> {
    let hasTurn = false;
    const takeTurn = async () => {
      if (this.#active < limit) this.#active++;
      else await new Promise<void>((resolve) => this.#waiting.push(resolve));
      hasTurn = true;
    };
    try {
      return await use(paced(chunks, takeTurn));
    } finally {
      if (hasTurn) this.#passTurn();
    }
  }

  #passTurn(): void {
    const next = this.#waiting.shift();
    if (next) next();
    else this.#active--;
  }
}
