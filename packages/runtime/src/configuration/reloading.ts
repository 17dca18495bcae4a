import { X509Certificate } from 'node:crypto';
import { createSecureContext } from 'node:tls';
import { isDeepStrictEqual } from 'node:util';
import { describeError, type Logger } from '../telemetry/log.ts';

/** A value that is read again and again. A reading that fails leaves the last good one in force. */
export class Reloading<Value> {
  /** Why the latest reading was not taken; empty when it was. */
  error = '';
  private readonly listeners: (() => void)[] = [];

  static async open<Value>(what: string, read: Reader<Value>, log: Logger) {
    return new Reloading(what, read, log, await read(undefined));
  }

  private constructor(
    private readonly what: string,
    private readonly read: Reader<Value>,
    private readonly log: Logger,
    public current: Value,
  ) {}

  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  async reload(): Promise<void> {
    let next: Value;
    try {
      next = await this.read(this.current);
    } catch (err) {
      if (describeError(err) !== this.error) {
        this.log.error({ err }, `the last good ${this.what} stays in force`);
      }
      this.error = describeError(err);
      return;
    }
    this.error = '';
    if (next === this.current) return;
    this.current = next;
    for (const listener of this.listeners) listener();
    this.log.info({ version: Object(next).version }, `reloaded the ${this.what}`);
  }
}

/** Returns the previous value itself when nothing has changed. */
export type Reader<Value> = (previous: Value | undefined) => Promise<Value>;

interface Certificates {
  cert?: Buffer;
  key?: Buffer;
}

/** Refuses a certificate that does not fit its key, as when only one has been replaced so far. */
export function certificateReader<Value extends Certificates>(
  read: () => Promise<Value>,
): Reader<Value> {
  return async (previous) => {
    const next = await read();
    if (previous && isDeepStrictEqual(next, previous)) return previous;
    try {
      createSecureContext(next);
    } catch (cause) {
      throw new Error(`tls.crt and tls.key cannot be used: ${describeError(cause)}`, { cause });
    }
    return next;
  };
}

export function expiryOf(certificate: Buffer | string): number {
  return Date.parse(new X509Certificate(certificate).validTo) / 1000;
}
