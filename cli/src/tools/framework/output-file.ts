import {
  closeSync,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ExitCode, reasonOf, ToolError } from './errors.ts';
import { type Terminal, writeAll } from './terminal.ts';

export type Content = string | Uint8Array | Iterable<Uint8Array>;

interface Sink {
  write(chunk: string | Uint8Array): void;
  commit(): void;
  /** Always called last. Removes what was not committed. */
  close(): void;
}

function fileSink(path: string): Sink {
  const existing = statSync(path, { throwIfNoEntry: false });
  // A device or a pipe, such as /dev/null, must be written to and never replaced.
  if (existing && !existing.isFile()) {
    const device = openSync(path, 'w');
    return {
      write: (chunk) => writeAll(device, chunk),
      commit() {},
      close: () => closeSync(device),
    };
  }
  const target = existing ? realpathSync(path) : path;
  const suffix = `${process.pid}-${Math.random().toString(36).slice(2, 8)}`;
  const temporary = join(dirname(target), `.${basename(target).slice(0, 48)}.${suffix}.tmp`);
  const descriptor = openSync(temporary, 'wx', existing ? 0o600 : 0o666);
  return {
    write: (chunk) => writeAll(descriptor, chunk),
    commit() {
      if (existing) {
        fchmodSync(descriptor, existing.mode & 0o777);
        // The old content may be the only copy: the new must be on disk before it takes the name.
        fsyncSync(descriptor);
      }
      renameSync(temporary, target);
    },
    close() {
      closeSync(descriptor);
      rmSync(temporary, { force: true });
    },
  };
}

function sinkFor(terminal: Terminal, path: string): Sink {
  if (path !== '-') return fileSink(path);
  return { write: (chunk) => terminal.writeOutput(chunk), commit() {}, close() {} };
}

function writeError(path: string, cause: unknown, exitCode: number = ExitCode.Failure): unknown {
  if (path === '-') return cause;
  return new ToolError(`cannot write ${path}: ${reasonOf(cause)}`, exitCode, { cause });
}

/** Writes a whole file or leaves the old one as it was; `-` is standard output. */
export function writeOutput(terminal: Terminal, path: string, content: Content, exitCode?: number) {
  const chunks = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
  let sink: Sink | undefined;
  try {
    sink = sinkFor(terminal, path);
    for (const chunk of chunks) sink.write(chunk);
    sink.commit();
  } catch (cause) {
    throw writeError(path, cause, exitCode);
  } finally {
    sink?.close();
  }
}

/** Like writeOutput, for content that does not fit in memory. Ctrl-C leaves nothing behind. */
export async function streamOutput(
  terminal: Terminal,
  path: string,
  chunks: AsyncIterable<Uint8Array>,
  exitCode?: number,
): Promise<void> {
  let sink: Sink | undefined;
  const interrupt = (signal: NodeJS.Signals) => {
    sink?.close();
    process.kill(process.pid, signal);
  };
  process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  try {
    sink = sinkFor(terminal, path);
    for await (const chunk of chunks) sink.write(chunk);
    sink.commit();
  } catch (cause) {
    throw writeError(path, cause, exitCode);
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    sink?.close();
  }
}
