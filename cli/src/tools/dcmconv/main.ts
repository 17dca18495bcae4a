import { convertCharacterSet, type DicomStream, groupOf, streamDicom, Tag } from '@gantry/dicom';
import { unmappableOf } from '../framework/charset-options.ts';
import { openDicom, withOutputMeta, writeOptionsOf } from '../framework/dicom-files.ts';
import { defineTool, type ToolContext } from '../framework/index.ts';
import { tidyObject, withParsing } from '../framework/parsing-options.ts';
import { defaults, groups, type Settings } from './options.ts';

/** Groups that no stored data set may hold (PS3.5 section 7.1). */
const INVALID_GROUPS = [0x0000, 0x0001, 0x0002, 0x0003, 0x0005, 0x0007, 0xffff];

async function* withProgress(stream: DicomStream, context: ToolContext): AsyncGenerator<Buffer> {
  const mebibytes = (bytes = 0) => Math.floor(bytes / 2 ** 20);
  let written = 0;
  for await (const chunk of stream) {
    written += chunk.length;
    context.progress('MiB written', mebibytes(written), mebibytes(stream.length));
    yield chunk;
  }
}

export const run = defineTool<Settings>({
  name: 'dcmconv',
  summary: 'change how a DICOM file is encoded',
  parameters: [
    { name: 'IN', help: 'the file to read, or - for standard input' },
    { name: 'OUT', help: 'the file to write, or - for standard output' },
  ],
  defaults,
  groups,
  async main(settings, [from = '', to = ''], context) {
    const { parsing, output, characterSet, refuseOversized } = settings;
    const input = withParsing(settings.input, parsing, context.log);
    const { object, source } = await openDicom(context, from, input);
    tidyObject(object, parsing.correct, context.log);
    if (settings.removeInvalidGroups) {
      for (const [{ tag }, owner] of [...object.dataSet.walk()]) {
        if (INVALID_GROUPS.includes(groupOf(tag))) owner.delete(tag);
      }
    }
    if (characterSet !== undefined) {
      convertCharacterSet(object.dataSet, characterSet, unmappableOf(settings));
    }
    const options = { ...writeOptionsOf(output), refuseOversized, padOddValues: parsing.correct };
    const result = withOutputMeta(object, output);
    context.log.info(`writing ${to}`);
    if (object.dataSet.has(Tag.DirectoryRecordSequence) && output.format !== 'dataset') {
      const { rewriteDicomdir } = await import('@gantry/dicom/dicomdir');
      // Text is converted for the whole file, and each record declares its own character set.
      const term = characterSet || undefined;
      for (const record of object.dataSet.items(Tag.DirectoryRecordSequence)) {
        record.assign({ SpecificCharacterSet: term });
      }
      object.dataSet.delete(Tag.SpecificCharacterSet);
      context.writeOutput(to, rewriteDicomdir(result, options));
    } else {
      await context.streamOutput(to, withProgress(streamDicom(result, source, options), context));
    }
    return 0;
  },
});
