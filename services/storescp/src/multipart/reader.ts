export class MultipartError extends Error {
  override name = 'MultipartError';
}

export interface IncomingPart {
  /** By lower-case name. */
  headers: ReadonlyMap<string, string>;
  /** Valid until the next part is asked for; what is left of it then is skipped. */
  body: AsyncIterable<Buffer>;
}

const MAX_HEADER_BYTES = 16 * 1024;
const lineEnd = Buffer.from('\r\n');

class Scanner {
  // The first delimiter may come without the line end that belongs to it.
  #pending: Buffer = lineEnd;
  readonly #chunks: AsyncIterator<Buffer>;

  constructor(source: AsyncIterable<Buffer>) {
    this.#chunks = source[Symbol.asyncIterator]();
  }

  async #fill(missing: string) {
    const { done, value } = await this.#chunks.next();
    if (done) throw new MultipartError(`the multipart body ends before ${missing}`);
    this.#pending = this.#pending.length ? Buffer.concat([this.#pending, value]) : value;
  }

  #take(length: number): Buffer {
    const taken = this.#pending.subarray(0, length);
    this.#pending = this.#pending.subarray(length);
    return taken;
  }

  /** The next bytes before the delimiter; undefined once it is next. */
  async before(delimiter: Buffer): Promise<Buffer | undefined> {
    for (;;) {
      const found = this.#pending.indexOf(delimiter);
      if (found > 0) return this.#take(found);
      if (found === 0) {
        if (this.#pending.length >= delimiter.length + 2) {
          const after = this.#pending.toString('latin1', delimiter.length, delimiter.length + 2);
          return /^(--|\r\n|[ \t][ \t\r])$/.test(after) ? undefined : this.#take(1);
        }
      } else {
        // Only a carriage return near the end can begin a delimiter that is not whole yet.
        const tail = Math.max(0, this.#pending.length - delimiter.length + 1);
        const possible = this.#pending.indexOf('\r', tail);
        const safe = possible < 0 ? this.#pending.length : possible;
        if (safe > 0) return this.#take(safe);
      }
      await this.#fill('its closing boundary');
    }
  }

  /** Passes the delimiter that `before` found. Returns whether it closes the body. */
  pass(delimiter: Buffer): boolean {
    this.#take(delimiter.length);
    return this.#pending.toString('latin1', 0, 2) === '--';
  }

  async headerLines(): Promise<string[]> {
    for (;;) {
      const end = this.#pending.subarray(0, MAX_HEADER_BYTES).indexOf('\r\n\r\n');
      if (end >= 0) {
        const text = this.#take(end + 4).toString('latin1', 0, end);
        return text.split(/\r\n(?![ \t])/).slice(1);
      }
      if (this.#pending.length >= MAX_HEADER_BYTES) {
        throw new MultipartError(`a part's headers exceed the limit of ${MAX_HEADER_BYTES} bytes`);
      }
      await this.#fill("the end of a part's headers");
    }
  }
}

function parseHeader(line: string): [string, string] {
  const colon = line.indexOf(':');
  if (colon < 1) throw new MultipartError('a part has a header line without a colon');
  const value = line.slice(colon + 1).replaceAll('\r\n', '');
  return [line.slice(0, colon).trim().toLowerCase(), value.trim()];
}

/** RFC 2046 5.1.1, streamed: nothing is read ahead of the consumer. */
export async function* readMultipart(
  source: AsyncIterable<Buffer>,
  boundary: string,
): AsyncGenerator<IncomingPart> {
  const scanner = new Scanner(source);
  const delimiter = Buffer.from(`\r\n--${boundary}`, 'latin1');
  // A consumer that gave up may have a read under way, which must end before the next begins.
  let reading: Promise<Buffer | undefined> = Promise.resolve(undefined);
  let current = 0;

  async function* body(part: number) {
    while (part === current) {
      reading = scanner.before(delimiter);
      const bytes = await reading;
      if (!bytes) return;
      yield bytes;
    }
  }

  for (;;) {
    current++;
    await reading;
    while (await scanner.before(delimiter));
    if (scanner.pass(delimiter)) return;
    const headers = new Map((await scanner.headerLines()).map(parseHeader));
    yield { headers, body: body(current) };
  }
}
