import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { TransferSyntax, writeDicom } from '@gantry/dicom';
import {
  readWorklistFile,
  type WorklistFile,
  whileUnlocked,
  worklistPaths,
} from '@gantry/mwl-scp/folder';
import { z } from 'zod';
import { DataDirectory, type Endpoints } from '../data-directory.ts';
import { isDirectory } from '../tools/framework/files.ts';

export interface ImportOptions {
  data: string;
  url?: string;
  incomplete?: boolean;
  remove?: boolean;
}

type Target = Pick<Endpoints, 'http' | 'token'>;

const REFUSALS_OF_ONE_FILE = [400, 413, 422];

async function targetOf({ data, url }: ImportOptions): Promise<Target> {
  if (url) {
    const token = process.env.GANTRY_TOKEN;
    if (!token)
      throw new Error('set GANTRY_TOKEN to a token with the scope gantry/operations.write');
    return { http: url, token };
  }
  return new DataDirectory(data).endpoints();
}

/** Returns why the site refused the file. A fault that every file would meet is thrown. */
async function upload(file: WorklistFile, site: Target): Promise<string | undefined> {
  if ('problem' in file) return file.problem;
  const body = writeDicom(
    { dataSet: file.item, transferSyntax: TransferSyntax.ExplicitVRLittleEndian },
    { format: 'dataSet' },
  );
  for (;;) {
    const response = await fetch(`${site.http.replace(/\/$/, '')}/worklist/v1/steps`, {
      method: 'POST',
      headers: { authorization: `Bearer ${site.token}`, 'content-type': 'application/dicom' },
      body,
    }).catch((error) => {
      throw new Error(`cannot reach ${site.http}: ${error.cause?.message ?? error.message}`);
    });
    const problem = z
      .object({ detail: z.string() })
      .safeParse(await response.json().catch(() => {}));
    const detail = problem.data?.detail ?? response.statusText;
    if (response.ok) return undefined;
    if (REFUSALS_OF_ONE_FILE.includes(response.status)) return detail;
    if (response.status !== 429) throw new Error(`the site answered ${response.status}: ${detail}`);
    const seconds = Number(response.headers.get('retry-after')) || 1;
    await new Promise((resolve) => setTimeout(resolve, seconds * 1000));
  }
}

export async function importFolder(directory: string, options: ImportOptions): Promise<number> {
  if (!isDirectory(directory)) throw new Error(`${directory} is not a directory`);
  const site = await targetOf(options);
  const inner = readdirSync(directory)
    .sort()
    .map((name) => join(directory, name))
    .filter(isDirectory);
  const counts = { imported: 0, left: 0 };
  for (const folder of [directory, ...inner]) {
    const hasLock = existsSync(join(folder, 'lockfile'));
    for (const path of worklistPaths(folder)) {
      const read = async () => readWorklistFile(path, !options.incomplete);
      const file = await (hasLock
        ? whileUnlocked(folder, new AbortController().signal, read)
        : read());
      const problem = await upload(file, site);
      if (problem) console.error(`${path}: ${problem}`);
      else if (options.remove) rmSync(path);
      counts[problem ? 'left' : 'imported']++;
    }
  }
  if (counts.imported + counts.left === 0) throw new Error(`there is no .wl file in ${directory}`);
  console.log(`${counts.imported} imported, ${counts.left} left out.`);
  return counts.left === 0 ? 0 : 1;
}
