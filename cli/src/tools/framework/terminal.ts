import { fstatSync, readSync, writeSync } from 'node:fs';
import { errorCode } from './errors.ts';

/** The standard streams. Tests pass their own and run a command in the same process. */
export interface Terminal {
  readInput(): Buffer;
  writeOutput(data: string | Uint8Array): void;
  writeError(text: string): void;
  /** Whether a person is watching standard error. */
  isInteractive(): boolean;
}

/** The reader of standard output has left, as `head` does. */
export class OutputClosed extends Error {}

/** Repeats a call on a non-blocking descriptor until it is ready. */
function whenReady(call: () => number): number {
  for (;;) {
    try {
      return call();
    } catch (error) {
      if (errorCode(error) === 'EPIPE') throw new OutputClosed();
      if (errorCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

export function writeAll(descriptor: number, data: string | Uint8Array): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let at = 0; at < bytes.length; ) {
    at += whenReady(() => writeSync(descriptor, bytes, at, Math.min(bytes.length - at, 1 << 30)));
  }
}

function readAll(descriptor: number): Buffer {
  const chunks: Buffer[] = [];
  const scratch = Buffer.allocUnsafe(1 << 16);
  for (;;) {
    const length = whenReady(() => readSync(descriptor, scratch));
    if (length === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(scratch.subarray(0, length)));
  }
}

// Descriptors, because touching process.stdout loads Node's streams and slows every start.
export const processTerminal: Terminal = {
  readInput: () => readAll(0),
  writeOutput: (data) => writeAll(1, data),
  writeError: (text) => writeAll(2, text),
  isInteractive: () => fstatSync(2).isCharacterDevice() && process.stderr.isTTY === true,
};
