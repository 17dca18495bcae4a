import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  type ByteSource,
  bufferSource,
  type DicomObject,
  fileSource,
  isStorageClass,
  lookupTransferSyntax,
  readHeader,
  SopClass,
  Tag,
} from '@gantry/dicom';
import { referencedFiles } from '@gantry/dicom/dicomdir';
import {
  ExitCode,
  isDirectory,
  reasonOf,
  scanDirectory,
  type ToolContext,
  ToolError,
} from '../framework/index.ts';
import type { Settings } from './options.ts';
import { isLegalProposal } from './proposals.ts';

/** What negotiation needs of a file. Its data set is not kept. */
export interface Instance {
  path: string;
  source: ByteSource;
  dataSetOffset: number;
  sopClassUid: string;
  sopInstanceUid: string;
  transferSyntax: string;
}

const STANDARD_ROOT = '1.2.840.10008.';

function listFiles(inputs: string[], settings: Settings, { log }: ToolContext): string[] {
  return inputs.flatMap((path) => {
    if (!isDirectory(path)) return [path];
    if (settings.scan) return scanDirectory(path, settings);
    log.warn(`ignoring directory because option --scan-directories is not set: ${path}`);
    return [];
  });
}

function describe(
  path: string,
  source: ByteSource,
  object: DicomObject,
  settings: Settings,
): Instance {
  const { dataSet, meta, transferSyntax, dataSetOffset } = object;
  const sopClassUid = dataSet.string(Tag.SOPClassUID) ?? meta?.string(Tag.MediaStorageSOPClassUID);
  const sopInstanceUid =
    dataSet.string(Tag.SOPInstanceUID) ?? meta?.string(Tag.MediaStorageSOPInstanceUID);
  if (!sopClassUid || !sopInstanceUid)
    throw new Error('it has no SOP Class UID or SOP Instance UID');
  if (settings.checkUids) {
    if (
      ![sopClassUid, sopInstanceUid].every((uid) => uid.length <= 64 && /^\d+(\.\d+)*$/.test(uid))
    ) {
      throw new Error('its SOP Class UID or SOP Instance UID is malformed (-nuc sends it anyway)');
    }
    if (sopClassUid.startsWith(STANDARD_ROOT) && !isStorageClass(sopClassUid)) {
      throw new Error(`${sopClassUid} is not a storage SOP class (-nuc sends it anyway)`);
    }
    if (!lookupTransferSyntax(transferSyntax)) {
      throw new Error(`its transfer syntax ${transferSyntax} is unknown (-nuc sends it anyway)`);
    }
  }
  if (settings.onlyLegalProposals && !isLegalProposal(transferSyntax, settings.decompress)) {
    throw new Error('it is lossless compressed, and cannot be offered uncompressed too');
  }
  return { path, source, dataSetOffset, sopClassUid, sopInstanceUid, transferSyntax };
}

/** Media that Linux has mounted may show its names in lower case. */
function pathOnMedia(dicomdir: string, fileId: readonly string[]): string {
  if (fileId.some((part) => part === '..' || part.includes('/'))) {
    throw new Error('it lists a file outside its own directory');
  }
  const spellings = [fileId, fileId.map((part) => part.toLowerCase())];
  const paths = spellings.map((parts) => join(dirname(dicomdir), ...parts));
  return paths.find(existsSync) ?? join(dirname(dicomdir), ...fileId);
}

/** Reads the header of every input, so that a bad file is found before anything is sent. */
export async function collectInstances(inputs: string[], settings: Settings, context: ToolContext) {
  const paths = new Set(listFiles(inputs, settings, context));
  if (paths.size === 0)
    throw new ToolError('no input files to be processed', ExitCode.NoInputFiles);
  context.log.info('checking input files ...');
  const instances: Instance[] = [];
  // The files of a DICOMDIR join the set while it is being walked.
  for (const path of paths) {
    context.progress('checking', instances.length, paths.size);
    try {
      const source = path === '-' ? bufferSource(context.readInput(path)) : await fileSource(path);
      const object = await readHeader(source, { format: settings.format });
      if (
        object.meta?.string(Tag.MediaStorageSOPClassUID) !== SopClass.MediaStorageDirectoryStorage
      ) {
        instances.push(describe(path, source, object, settings));
      } else if (settings.readDicomdir) {
        for (const { fileId } of referencedFiles(object.dataSet))
          paths.add(pathOnMedia(path, fileId));
      } else
        context.log.warn(
          `ignoring DICOMDIR because option --read-from-dicomdir is not set: ${path}`,
        );
    } catch (cause) {
      const message = `bad DICOM file: ${path}: ${reasonOf(cause)}`;
      if (settings.halt) throw new ToolError(message, ExitCode.InvalidInputFile, { cause });
      context.log.warn(`${message}, ignoring file`);
    }
  }
  if (instances.length > 0) return instances;
  throw new ToolError('no valid input files to be processed', ExitCode.NoValidInputFiles);
}
