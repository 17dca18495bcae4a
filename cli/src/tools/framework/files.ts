import {
  closeSync,
  fchmodSync,
  fsyncSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ExitCode, reasonOf, ToolError } from './errors.ts';
import { type Terminal, writeAll } from './terminal.ts';

export type Content = string | Uint8Array | Iterable<Uint8Array>;

/** Reads a file, or standard input for `-`. */
export function readInput(terminal: Terminal, path: string, exitCode: number = ExitCode.Failure) {
  try {
    return path === '-' ? terminal.readInput() : readFileSync(path);
  } catch (cause) {
    throw new ToolError(`cannot read ${path}: ${reasonOf(cause)}`, exitCode, { cause });
  }
}

function chunksOf(content: Content): Iterable<string | Uint8Array> {
  return typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
}

function writeAndClose(descriptor: number, content: Content, finish?: () => void): void {
  try {
    for (const chunk of chunksOf(content)) writeAll(descriptor, chunk);
    finish?.();
  } finally {
    closeSync(descriptor);
  }
}

function replaceFile(path: string, content: Content): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  // A device or a pipe, such as /dev/null, must be written to and never replaced.
  if (existing && !existing.isFile()) {
    writeAndClose(openSync(path, 'w'), content);
    return;
  }
  const target = existing ? realpathSync(path) : path;
  const suffix = `${process.pid}-${Math.random().toString(36).slice(2, 8)}`;
  const temporary = join(dirname(target), `.${basename(target).slice(0, 64)}.${suffix}.tmp`);
  const descriptor = openSync(temporary, 'wx', existing ? 0o600 : 0o666);
  try {
    writeAndClose(descriptor, content, () => {
      if (!existing) return;
      fchmodSync(descriptor, existing.mode & 0o777);
      // The old content may be the only copy: the new must be on disk before it takes the name.
      fsyncSync(descriptor);
    });
    renameSync(temporary, target);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** Writes a whole file or leaves the old one as it was; `-` is standard output. */
export function writeOutput(
  terminal: Terminal,
  path: string,
  content: Content,
  exitCode: number = ExitCode.Failure,
): void {
  if (path === '-') {
    for (const chunk of chunksOf(content)) terminal.writeOutput(chunk);
    return;
  }
  try {
    replaceFile(path, content);
  } catch (cause) {
    throw new ToolError(`cannot write ${path}: ${reasonOf(cause)}`, exitCode, { cause });
  }
}

export function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function wildcardPattern(pattern: string): RegExp {
  const source = pattern
    .replace(/[.+^${}()|\\]/g, '\\$&')
    .replaceAll('[!', '[^')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.');
  return new RegExp(`^${source}$`, 's');
}

/** The files in a directory, sorted by name. `pattern` is a shell wildcard for the file name. */
export function scanDirectory(
  directory: string,
  { recurse = false, pattern = '' }: { recurse?: boolean; pattern?: string } = {},
): string[] {
  const wanted = wildcardPattern(pattern || '*');
  const scan = (folder: string, ancestors: string[]): string[] => {
    const real = realpathSync(folder);
    if (ancestors.includes(real)) return [];
    return readdirSync(folder)
      .sort()
      .flatMap((name) => {
        const path = folder === '.' ? name : `${folder.replace(/\/+$/, '')}/${name}`;
        if (!isDirectory(path)) return wanted.test(name) ? [path] : [];
        return recurse ? scan(path, [...ancestors, real]) : [];
      });
  };
  return scan(directory, []);
}
