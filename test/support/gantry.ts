import { join } from 'node:path';
import { type RunOptions, start } from './processes.ts';

export const projectRoot = join(import.meta.dirname, '..', '..');

/** Node's arguments for the command: the build, or the source with GANTRY_TEST_SOURCE=1. */
export const gantryEntry = process.env.GANTRY_TEST_SOURCE
  ? [
      ...['--import', join(projectRoot, 'node_modules/tsx/dist/loader.mjs')],
      join(projectRoot, 'cli/src/main.ts'),
    ]
  : [join(projectRoot, 'dist/gantry.js')];

export function startGantry(args: string[], options?: RunOptions, entry = gantryEntry) {
  return start(process.execPath, [...entry, ...args], options);
}

/** Runs `gantry ARGS` to its end. */
export function gantry(args: string[], options?: RunOptions) {
  return startGantry(args, options).exited;
}
