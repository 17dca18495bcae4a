import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { run as dcmsign } from '../../cli/src/tools/dcmsign/main.ts';
import { runTool } from '../../cli/src/tools/testing/run-tool.ts';
import { peer, pydicomData, run } from '../support/index.ts';
import { createPki } from './pki.ts';

/** Gantry's dcmsign and DCMTK's, on the files of one directory. */
export async function bothTools() {
  const pki = createPki();
  const samples = join(await pydicomData(), 'test_files');
  copyFileSync(join(samples, 'MR_small.dcm'), pki.path('mr.dcm'));
  const words = (line: string) =>
    line.split(' ').map((word) => (/^\w[\w-]*\.[a-z]+$/.test(word) ? pki.path(word) : word));
  const tools = {
    gantry: (line: string, input?: string) => runTool(dcmsign, words(line), input),
    dcmtk: (line: string) => run(peer('dcmsign'), words(line)),
  };
  return {
    pki,
    samples,
    tools,
    /** The exit codes of Gantry and of DCMTK. */
    codes: async (line: string) => [
      (await tools.gantry(line)).code,
      (await tools.dcmtk(line)).code,
    ],
    async ok(name: string, line: string) {
      const { code, stderr } = await tools[name](line);
      if (code !== 0) throw new Error(`${name}: ${line} exited with ${code}: ${stderr}`);
    },
  };
}
