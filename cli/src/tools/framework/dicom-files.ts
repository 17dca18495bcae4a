import { statSync } from 'node:fs';
import {
  type BufferReadOptions,
  type ByteSource,
  bufferSource,
  DicomError,
  type DicomObject,
  fileSource,
  readDicom,
  readHeader,
  Tag,
  TransferSyntax,
  type Writable,
  type WriteOptions,
  writeDicom,
} from '@gantry/dicom';
import { ExitCode, reasonOf, ToolError } from './errors.ts';
import type { InputSettings } from './input-options.ts';
import type { OutputSettings } from './output-options.ts';
import type { ToolContext } from './tool.ts';

const SYNTAXES: Partial<Record<string, string>> = {
  little: TransferSyntax.ExplicitVRLittleEndian,
  big: TransferSyntax.ExplicitVRBigEndian,
  implicit: TransferSyntax.ImplicitVRLittleEndian,
  deflated: TransferSyntax.DeflatedExplicitVRLittleEndian,
  ge: TransferSyntax.GEImplicitVRBigEndianPixels,
};

/** Larger files are read without their bulk values, by the commands that can do without. */
const IN_MEMORY_BYTES = 32 * 2 ** 20;

function readOptionsOf(input: InputSettings): BufferReadOptions {
  return {
    format: input.format === 'dataset' ? 'dataSet' : input.format,
    transferSyntax: SYNTAXES[input.transferSyntax],
    detectTransferSyntax: input.transferSyntax === 'detect',
    convertUn: input.convertUnknown,
    privateDictionary: true,
    ...input.parsing,
  };
}

export function writeOptionsOf(output: OutputSettings): WriteOptions {
  const padding = output.padding === 'retain' ? 'keep' : output.padding;
  return {
    format: output.format === 'dataset' ? 'dataSet' : 'file',
    transferSyntax: SYNTAXES[output.transferSyntax],
    compressionLevel: output.compressionLevel,
    only1993Vrs: !output.newVrs,
    groupLengths: output.groupLengths,
    lengths: output.lengths === 'explicit' ? 'defined' : 'undefined',
    padding: output.format === 'dataset' ? 'remove' : padding,
    padOddValues: true,
  };
}

function readError(path: string, cause: unknown, exitCode: number = ExitCode.Failure): ToolError {
  return new ToolError(`cannot read ${path}: ${reasonOf(cause)}`, exitCode, { cause });
}

function parse(bytes: Buffer, path: string, input: InputSettings, exitCode?: number): DicomObject {
  try {
    return readDicom(bytes, readOptionsOf(input));
  } catch (cause) {
    throw readError(path, cause, exitCode);
  }
}

function described(object: DicomObject, { log }: ToolContext): DicomObject {
  const form = object.meta ? 'a Part 10 file' : 'a bare data set';
  log.debug(`it is ${form} of ${object.dataSet.size} elements in ${object.transferSyntax}`);
  return object;
}

/** Reads a whole DICOM file, or standard input, as the input options say. */
export function loadDicom(
  context: ToolContext,
  path: string,
  input: InputSettings,
  exitCode?: number,
): DicomObject {
  context.log.info(`reading ${path}`);
  return described(parse(context.readInput(path, exitCode), path, input, exitCode), context);
}

/** Like loadDicom, but the pixels of a large file stay in `source`. */
export async function openDicom(
  context: ToolContext,
  path: string,
  input: InputSettings,
): Promise<{ object: DicomObject; source: ByteSource }> {
  context.log.info(`reading ${path}`);
  const size = path === '-' ? 0 : (statSync(path, { throwIfNoEntry: false })?.size ?? 0);
  if (size <= IN_MEMORY_BYTES || input.parsing?.onError) {
    const bytes = context.readInput(path);
    return { object: described(parse(bytes, path, input), context), source: bufferSource(bytes) };
  }
  try {
    const source = await fileSource(path);
    return { object: described(await readHeader(source, readOptionsOf(input)), context), source };
  } catch (cause) {
    throw readError(path, cause);
  }
}

/** The object with the meta information that the output format calls for. */
export function withOutputMeta<Object extends Writable>(
  object: Object,
  output: OutputSettings,
): Object {
  if (output.format === 'file' || !object.meta) return object;
  // A DICOMDIR has its identity only here.
  const identity = [Tag.MediaStorageSOPClassUID, Tag.MediaStorageSOPInstanceUID];
  const meta = object.meta.clone();
  for (const { tag } of object.meta) if (!identity.includes(tag)) meta.delete(tag);
  return { ...object, meta, preamble: undefined };
}

/** Writes a DICOM file, or standard output, as the output options say. */
export function saveDicom(
  context: ToolContext,
  path: string,
  object: Writable,
  output: OutputSettings,
  exitCode: number = ExitCode.Failure,
): void {
  context.log.info(`writing ${path}`);
  try {
    const bytes = writeDicom(withOutputMeta(object, output), writeOptionsOf(output));
    context.writeOutput(path, bytes, exitCode);
  } catch (cause) {
    if (!(cause instanceof DicomError)) throw cause;
    throw new ToolError(`cannot write ${path}: ${cause.message}`, exitCode, { cause });
  }
}
