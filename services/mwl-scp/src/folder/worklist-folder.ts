import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { type DataSet, readDicom } from '@gantry/dicom';
import { incompleteness } from './completeness.ts';

const FILES_PER_TURN = 500;
const MAX_FILE_BYTES = 16 * 1024 * 1024;

export type WorklistFile = { path: string } & ({ item: DataSet } | { problem: string });

export function worklistPaths(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => name.endsWith('.wl'));
  return names.sort().map((name) => join(folder, name));
}

export function readWorklistFile(path: string, rejectIncomplete: boolean): WorklistFile {
  try {
    if (statSync(path).size > MAX_FILE_BYTES) {
      return { path, problem: `it exceeds the limit of ${MAX_FILE_BYTES} bytes` };
    }
    const item = readDicom(readFileSync(path)).dataSet;
    const problem = rejectIncomplete ? incompleteness(item) : undefined;
    return problem ? { path, problem: `it is incomplete: ${problem}` } : { path, item };
  } catch (error) {
    return { path, problem: error instanceof Error ? error.message : String(error) };
  }
}

/** The `.wl` files of one folder. A file is parsed again only when it has changed. */
export class WorklistFolder {
  readonly #path: string;
  readonly #rejectIncomplete: boolean;
  readonly #warn: (message: string) => void;
  #known = new Map<string, { stamp: string; file: WorklistFile }>();

  constructor(path: string, rejectIncomplete: boolean, warn: (message: string) => void) {
    this.#path = path;
    this.#rejectIncomplete = rejectIncomplete;
    this.#warn = warn;
  }

  async items(): Promise<DataSet[]> {
    const current = new Map<string, { stamp: string; file: WorklistFile }>();
    for (const [index, path] of worklistPaths(this.#path).entries()) {
      if (index % FILES_PER_TURN === FILES_PER_TURN - 1) await setImmediate();
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats?.isFile()) continue;
      const stamp = `${stats.ino} ${stats.size} ${stats.ctimeMs}`;
      const known = this.#known.get(path);
      current.set(path, known?.stamp === stamp ? known : { stamp, file: this.#read(path) });
    }
    this.#known = current;
    return [...current.values()].flatMap(({ file }) => ('item' in file ? [file.item] : []));
  }

  #read(path: string): WorklistFile {
    const file = readWorklistFile(path, this.#rejectIncomplete);
    if ('problem' in file) this.#warn(`ignoring ${path}: ${file.problem}`);
    return file;
  }
}
