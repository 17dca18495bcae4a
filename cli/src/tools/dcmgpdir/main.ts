import { copyFileSync, existsSync, rmSync } from 'node:fs';
import { join, normalize, relative, resolve } from 'node:path';
import { encodingOf, fileSource, readHeader, Tag, TransferSyntax } from '@gantry/dicom';
import { checkFileId, Dicomdir, DicomdirError, instanceRecordType } from '@gantry/dicom/dicomdir';
import { loadDicom, writeOptionsOf } from '../framework/dicom-files.ts';
import {
  defineTool,
  inputDefaults,
  isDirectory,
  reasonOf,
  scanDirectory,
  type ToolContext,
  ToolError,
  UsageError,
} from '../framework/index.ts';
import { defaults, groups, type Settings } from './options.ts';

function fileIdOf(path: string, { mapNames }: Settings): string[] {
  const parts = normalize(path).split('/');
  return mapNames ? parts.map((part) => part.toUpperCase().replace(/\.$/, '')) : parts;
}

/** Paths from the root of the file-set. */
function listFiles(parameters: string[], settings: Settings): string[] {
  const { directory, recurse } = settings;
  if (parameters.length === 0 && !recurse) throw new UsageError('name the files, or use --recurse');
  const own = [
    resolve(settings.path),
    resolve(`${settings.path}.BAK`),
    resolve(directory, 'DICOMDIR'),
  ];
  return (parameters.length > 0 ? parameters : ['.']).flatMap((name) => {
    if (!recurse || !isDirectory(join(directory, name))) return [name];
    return scanDirectory(join(directory, name), settings)
      .filter((path) => !own.includes(resolve(path)))
      .map((path) => relative(directory, path));
  });
}

function openDicomdir(
  settings: Settings,
  context: ToolContext,
  warn: (message: string) => void,
): Dicomdir {
  const { mode, descriptorFile, descriptorCharacterSet: characterSet } = settings;
  const extend = mode === 'append' || mode === 'update';
  const existing = extend ? loadDicom(context, settings.path, inputDefaults()) : undefined;
  if (descriptorFile && !existsSync(join(settings.directory, descriptorFile))) {
    context.log.warn(`the descriptor ${descriptorFile} does not exist`);
  }
  const descriptor = descriptorFile
    ? { fileId: fileIdOf(descriptorFile, settings), characterSet }
    : undefined;
  const fileSetId = settings.fileSetId ?? (extend ? undefined : 'GANTRY_MEDIA');
  return new Dicomdir(
    { ...settings, fileSetId, descriptor, update: mode === 'update', warn },
    existing,
  );
}

/** Applies the rules of the General Purpose profiles (PS3.11 annex D), and lists the file. */
async function addFile(
  dicomdir: Dicomdir,
  path: string,
  settings: Settings,
  warn: (message: string) => void,
) {
  const fileId = fileIdOf(path, settings);
  checkFileId(fileId);
  const file = await readHeader(await fileSource(join(settings.directory, path)), {
    format: 'file',
  });
  if (file.transferSyntax !== TransferSyntax.ExplicitVRLittleEndian) {
    const problem = `it is ${encodingOf(file.transferSyntax).name}, not Explicit VR Little Endian`;
    if (!settings.anyTransferSyntax) throw new DicomdirError(problem);
    warn(problem);
  }
  if (
    instanceRecordType(file.dataSet.string(Tag.SOPClassUID) ?? '')?.retired &&
    !settings.allowRetired
  ) {
    throw new DicomdirError('its SOP class is retired, and needs --allow-retired-sop');
  }
  dicomdir.add(file, fileId);
}

function save(dicomdir: Dicomdir, { path, backup, output }: Settings, context: ToolContext): void {
  const bytes = dicomdir.write(writeOptionsOf(output));
  const keep = backup && path !== '-' && existsSync(path);
  context.log.info(`writing ${path}`);
  if (keep) copyFileSync(path, `${path}.BAK`);
  context.writeOutput(path, bytes);
  if (keep) rmSync(`${path}.BAK`);
}

export const run = defineTool<Settings>({
  name: 'dcmgpdir',
  summary: 'make the DICOMDIR of a general purpose file-set',
  parameters: [
    {
      name: 'FILE',
      help: 'a file, or with +r a directory, from the root',
      optional: true,
      repeats: true,
    },
  ],
  defaults,
  groups,
  async main(settings, parameters, context) {
    const paths = listFiles(parameters, settings);
    let current = '';
    const warn = (message: string) => context.log.warn(`${current}: ${message}`);
    const dicomdir = openDicomdir(settings, context, warn);
    let refused = 0;
    for (const [index, path] of paths.entries()) {
      current = path;
      context.progress('reading files', index, paths.length);
      context.log.info(`adding ${path}`);
      try {
        await addFile(dicomdir, path, settings, warn);
      } catch (cause) {
        const message = `${path} cannot be listed: ${reasonOf(cause)}`;
        if (settings.inconsistency === 'refuse') throw new ToolError(message, undefined, { cause });
        context.log.error(message);
        refused++;
      }
    }
    if (refused === paths.length)
      throw new ToolError('no file can be listed, so no DICOMDIR is written');
    if (refused > 0)
      context.log.warn(`${refused} of ${paths.length} files are not in the DICOMDIR`);
    if (settings.mode !== 'discard') save(dicomdir, settings, context);
    return 0;
  },
});
