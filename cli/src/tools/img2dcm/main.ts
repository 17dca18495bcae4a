import { type DataSet, DEFAULT_CHARACTER_SET, hasUnmappableText, Tag } from '@gantry/dicom';
import { importImage, type Picture, readBmp, readJpeg, readPng } from '@gantry/dicom/image-import';
import { saveDicom } from '../framework/dicom-files.ts';
import { defineTool, reasonOf, type ToolContext, ToolError } from '../framework/index.ts';
import { applyKey } from '../framework/key-path.ts';
import { startingAttributes } from './attributes.ts';
import { defaults, groups, type Settings } from './options.ts';

const READERS = { JPEG: readJpeg, BMP: readBmp, PNG: readPng };

function formatOf(bytes: Buffer): keyof typeof READERS {
  if (bytes.toString('latin1', 1, 4) === 'PNG') return 'PNG';
  return bytes.toString('latin1', 0, 2) === 'BM' ? 'BMP' : 'JPEG';
}

function readPicture(path: string, settings: Settings, context: ToolContext): Picture {
  context.log.info(`reading ${path}`);
  const bytes = context.readInput(path);
  try {
    return READERS[settings.format ?? formatOf(bytes)](bytes, settings);
  } catch (cause) {
    throw new ToolError(`${path}: ${reasonOf(cause)}`, undefined, { cause });
  }
}

function applyKeys(dataSet: DataSet, keys: string[]): void {
  for (const key of keys) applyKey(dataSet, key);
  if (dataSet.has(Tag.SpecificCharacterSet) && hasUnmappableText(dataSet, DEFAULT_CHARACTER_SET)) {
    throw new ToolError(
      'a key has text that the character set lacks: add -k "SpecificCharacterSet=ISO_IR 192"',
    );
  }
}

export const run = defineTool<Settings>({
  name: 'img2dcm',
  summary: 'make a DICOM image from JPEG, BMP or PNG files',
  parameters: [
    { name: 'IN', help: 'an image for each frame, or - for standard input', repeats: true },
    { name: 'OUT', help: 'the DICOM file, or - for standard output' },
  ],
  defaults,
  groups,
  async main(settings, parameters, context) {
    const paths = parameters.slice(0, -1);
    const frames = paths.map((path, index) => {
      context.progress('reading frames', index, paths.length);
      return readPicture(path, settings, context);
    });
    const type1 = settings.inventType1 ? 'invent' : 'require';
    const type2 = settings.insertType2 ? 'insert' : 'require';
    const image = importImage(frames, await startingAttributes(settings, context), {
      target: settings.target,
      type1: settings.checks ? type1 : 'ignore',
      type2: settings.checks ? type2 : 'ignore',
      override: (dataSet) => applyKeys(dataSet, settings.keys),
    });
    saveDicom(context, parameters.at(-1) ?? '', image, settings.output);
    return 0;
  },
});
