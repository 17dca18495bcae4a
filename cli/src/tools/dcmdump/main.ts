import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { basename } from 'node:path';
import {
  type ByteRange,
  convertCharacterSet,
  DicomError,
  type DicomObject,
  encodingOf,
  UTF8,
} from '@gantry/dicom';
import { dumpDataSetPieces, dumpPieces } from '@gantry/dicom/dump';
import { loadDicom, openDicom } from '../framework/dicom-files.ts';
import {
  defineTool,
  isDirectory,
  scanDirectory,
  type ToolContext,
  ToolError,
} from '../framework/index.ts';
import { maxLoadedLength } from '../framework/long-value-options.ts';
import { tidyObject, withParsing } from '../framework/parsing-options.ts';
import { defaults, groups, type Settings } from './options.ts';
import { dumpMatches, search } from './search.ts';

function readRange(path: string, { offset, length }: ByteRange): Buffer {
  const descriptor = openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(length);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, offset));
  } finally {
    closeSync(descriptor);
  }
}

function pixelExporter(path: string, directory: string, context: ToolContext) {
  let count = 0;
  return (bytes: Buffer) => {
    const target = `${directory.replace(/\/$/, '')}/${basename(path)}.${count++}.raw`;
    if (existsSync(target)) context.log.warn(`${target} exists and is left as it is`);
    else context.writeOutput(target, bytes);
    return target;
  };
}

function print(pieces: Iterable<string>, context: ToolContext): void {
  let text = '';
  for (const piece of pieces) {
    text += piece;
    if (text.length < 1 << 16) continue;
    context.print(Buffer.from(text, 'latin1'));
    text = '';
  }
  context.print(Buffer.from(text, 'latin1'));
}

interface Job {
  settings: Settings;
  context: ToolContext;
  /** How many files have had a match. */
  matched: number;
}

function show(object: DicomObject, path: string, job: Job): void {
  const { settings, context } = job;
  tidyObject(object, settings.parsing.correct, context.log);
  if (settings.utf8) convertCharacterSet(object.dataSet, UTF8.term);
  const { pixelDirectory } = settings;
  const seekable = !encodingOf(object.transferSyntax).deflated;
  const options: Settings = {
    ...settings,
    keepPadding: !settings.parsing.correct,
    maxLoadedLength: maxLoadedLength(settings.longValues),
    peek: seekable ? (range) => readRange(path, range) : undefined,
    exportPixels: pixelDirectory ? pixelExporter(path, pixelDirectory, context) : undefined,
  };
  if (settings.search.length === 0) {
    const bare = settings.input.format === 'dataset';
    print(bare ? dumpDataSetPieces(object.dataSet, options) : dumpPieces(object, options), context);
    return;
  }
  const matches = search(object, settings);
  if (matches.length === 0) return;
  if (job.matched++ > 0 && settings.fileNames !== 'all') context.print('\n');
  if (settings.fileNames === 'matching') context.print(`# dcmdump (${job.matched}): ${path}\n`);
  print(dumpMatches(matches, options), context);
}

/** Returns whether the file was sound. */
async function dumpFile(path: string, job: Job): Promise<boolean> {
  const { settings, context } = job;
  const input = withParsing(settings.input, settings.parsing, context.log);
  const needsPixels = settings.full || settings.pixelDirectory;
  try {
    const object = needsPixels
      ? loadDicom(context, path, input)
      : (await openDicom(context, path, input)).object;
    show(object, path, job);
    return true;
  } catch (error) {
    if (!(error instanceof ToolError)) throw error;
    context.log.error(error.message);
    const partial = error.cause instanceof DicomError ? error.cause.partial : undefined;
    if (partial && settings.printDamaged) show(partial, path, job);
    return false;
  }
}

export const run = defineTool<Settings>({
  name: 'dcmdump',
  summary: 'print the elements of DICOM files',
  parameters: [
    { name: 'FILE', help: 'a file, - for standard input, or with +sd a directory', repeats: true },
  ],
  defaults,
  groups,
  async main(settings, parameters, context) {
    const paths = parameters.flatMap((path) => {
      if (!isDirectory(path)) return [path];
      if (settings.scan) return scanDirectory(path, settings);
      context.log.warn(`${path} is a directory, and is skipped without --scan-directories`);
      return [];
    });
    if (paths.length === 0) throw new ToolError('there is no file to dump');
    const job = { settings, context, matched: 0 };
    let failures = 0;
    for (const [index, path] of paths.entries()) {
      context.progress('dumping', index, paths.length);
      if (settings.fileNames === 'all') {
        context.print(
          `${index > 0 ? '\n' : ''}# dcmdump (${index + 1}/${paths.length}): ${path}\n`,
        );
      }
      if (!(await dumpFile(path, job))) failures++;
    }
    // Exit codes wrap at 256, and 256 failures must not look like none.
    return Math.min(failures, 255);
  },
});
