import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { projectRoot } from './gantry.ts';
import { type RunOptions, runOk } from './processes.ts';

export const peerCache = process.env.GANTRY_PEER_CACHE ?? join(homedir(), '.cache', 'gantry');

/** Public sample files that are kept beside the checkout. */
export const sharedDirectory = process.env.GANTRY_SHARED ?? join(projectRoot, '..', 'shared');

/** A checkout without that folder goes without its samples. Where it exists or is named, each is required. */
export const hasSamples = process.env.GANTRY_SHARED !== undefined || existsSync(sharedDirectory);

/** The path of an outside program. One that is missing is an error, never a skip. */
export function peer(name: string): string {
  // The virtual environment comes last: pynetdicom installs a findscu and a storescu of its own.
  const places = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'].concat(
    join(peerCache, 'bin'),
    join(peerCache, 'venv', 'bin'),
  );
  const path = places.map((place) => join(place, name)).find(existsSync);
  if (!path) throw new Error(`${name} is not installed: run test/peers/install.sh`);
  return path;
}

export const pythonPath = join(peerCache, 'venv', 'bin', 'python');

/** Runs Python source with the peers installed, and returns its standard output. */
export async function python(source: string, args: string[] = [], options?: RunOptions) {
  return (await runOk(pythonPath, ['-c', source, ...args], options)).stdout;
}

/** pydicom's own data directory, with `test_files` and `charset_files`. */
export async function pydicomData(): Promise<string> {
  const source = 'import importlib.util as u; print(u.find_spec("pydicom").origin)';
  return join((await python(source)).trim(), '..', 'data');
}
