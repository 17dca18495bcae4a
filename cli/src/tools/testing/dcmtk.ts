import { spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TransferSyntax, writeDicom } from '@gantry/dicom';
import { peer, pydicomData } from '../../../../test/support/peers.ts';
import { temporaryDirectory } from '../../../../test/support/processes.ts';
import { runTool } from './run-tool.ts';

export const words = (line) => line.split(' ').filter(Boolean);

/** Runs an outside program. Each byte of its output is one character. */
export function outside(name, args, options = {}) {
  const { status, stdout, stderr } = spawnSync(peer(name), args, {
    encoding: 'latin1',
    maxBuffer: 2 ** 28,
    ...options,
  });
  return { code: status, stdout, stderr };
}

export function outsideOk(name, args, options = {}) {
  const { code, stdout, stderr } = outside(name, args, options);
  if (code !== 0) throw new Error(`${name} ${args.join(' ')} exited with ${code}: ${stderr}`);
  return stdout;
}

export async function insideOk(run, args) {
  const { code, bytes, stderr } = await runTool(run, args);
  if (code !== 0) throw new Error(`${args.join(' ')} exited with ${code}: ${stderr}`);
  return bytes;
}

/** The exit code and output lines of Gantry's command, and of DCMTK's. */
export async function both(name, run, args, keep = (_line) => true) {
  const [ours, theirs] = [await runTool(run, args), outside(name, args)];
  const result = (code, text) => ({ code, lines: text.split('\n').filter(keep) });
  return [result(ours.code, ours.bytes.toString('latin1')), result(theirs.code, theirs.stdout)];
}

/** The elements that DCMTK finds in the data sets of files, with whole values and no lengths. */
export function elementsOf(...paths) {
  return outsideOk('dcmdump', ['-q', '+L', '+Qo', ...paths])
    .split('\n')
    .filter((line) => /^ *\((?!0002|fffe,e0[0d]d)|^# Used/.test(line))
    .map((line) =>
      line.replace(/ *# +(\d+|u\/l), ?\d+ [^#]*$/, '').replace(/with \w+ length /, ''),
    );
}

/** The errors that dicom3tools finds in a file. */
export const conformanceErrors = (path) =>
  outside('dciodvfy', [path])
    .stderr.split('\n')
    .filter((line) => line.includes('Error'));

export async function sampleFiles() {
  const data = await pydicomData();
  const inside = (folder) =>
    readdirSync(join(data, folder))
      .filter((name) => name.endsWith('.dcm'))
      .map((name) => join(data, folder, name));
  return {
    all: [...inside('test_files'), ...inside('charset_files')],
    named: (name) => join(data, 'test_files', name),
    charsets: inside('charset_files'),
  };
}

/** A place for files, and a way to put one there. */
export function scratch() {
  const directory = temporaryDirectory();
  const path = (name) => join(directory, name);
  const put = (name, content) => {
    const isDataSet = typeof content === 'object' && 'walk' in content;
    const object = { dataSet: content, transferSyntax: TransferSyntax.ExplicitVRLittleEndian };
    writeFileSync(path(name), isDataSet ? writeDicom(object) : content);
    return path(name);
  };
  return { directory, path, put };
}
