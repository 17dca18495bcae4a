import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { ExitCode, reasonOf, ToolError } from './errors.ts';
import type { Terminal } from './terminal.ts';

/** Reads a file, or standard input for `-`. */
export function readInput(terminal: Terminal, path: string, exitCode: number = ExitCode.Failure) {
  try {
    return path === '-' ? terminal.readInput() : readFileSync(path);
  } catch (cause) {
    throw new ToolError(`cannot read ${path}: ${reasonOf(cause)}`, exitCode, { cause });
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
