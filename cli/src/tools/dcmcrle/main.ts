import {
  type DataSet,
  type DicomObject,
  encodingOf,
  SopClass,
  Tag,
  TransferSyntax,
} from '@gantry/dicom';
import {
  asNewInstance,
  asSecondaryCapture,
  isEncapsulated,
  markDerived,
  transcode,
} from '@gantry/dicom/pixels';
import { loadDicom, saveDicom } from '../framework/dicom-files.ts';
import {
  defineTool,
  flag,
  groupLengthOptions,
  type InputSettings,
  inputDefaults,
  inputOptions,
  integer,
  lengthOptions,
  newVrOptions,
  type OutputSettings,
  option,
  outputDefaults,
  paddingOptions,
  ToolError,
  under,
} from '../framework/index.ts';

interface Settings {
  input: InputSettings;
  output: OutputSettings;
  fragmentSize: number;
  offsetTable: boolean;
  secondaryCapture: boolean;
  newUid: boolean;
}

function checkSource({ dataSet, meta, transferSyntax }: DicomObject, path: string) {
  if (meta?.string(Tag.MediaStorageSOPClassUID) === SopClass.MediaStorageDirectoryStorage) {
    throw new ToolError(`${path} is a DICOMDIR, which must stay uncompressed`);
  }
  if (isEncapsulated(dataSet.get(Tag.PixelData))) {
    throw new ToolError(`${path} is compressed already: ${encodingOf(transferSyntax).name}`);
  }
}

function compressionRatio(original: DataSet, compressed: DataSet): number {
  const fragments = compressed.fragments()?.slice(1) ?? [];
  const length = fragments.reduce((sum, fragment) => sum + fragment.length, 0);
  return (original.bytes(Tag.PixelData)?.length ?? 0) / length;
}

export const run = defineTool<Settings>({
  name: 'dcmcrle',
  summary: 'compress an image with RLE, without loss',
  parameters: [
    { name: 'IN', help: 'an uncompressed DICOM file, or - for standard input' },
    { name: 'OUT', help: 'the file to write, or - for standard output' },
  ],
  defaults: () => ({
    input: inputDefaults(),
    output: outputDefaults(),
    fragmentSize: 0,
    offsetTable: true,
    secondaryCapture: false,
    newUid: false,
  }),
  groups: [
    under('input', inputOptions),
    {
      title: 'Fragments',
      options: [
        flag('+ff --fragment-per-frame', 'one for each frame (default)', { fragmentSize: 0 }),
        option(
          '+fs --fragment-size KB',
          'at most so many KiB each; PS3.5 forbids this for RLE',
          (settings, size) => {
            settings.fragmentSize = integer(size, 1) * 1024;
          },
        ),
        flag('+ot --offset-table-create', 'list where each frame begins (default)', {
          offsetTable: true,
        }),
        flag('-ot --offset-table-empty', 'leave that list empty', { offsetTable: false }),
      ],
    },
    {
      title: 'Identity',
      options: [
        flag('+cd --class-default', 'keep the SOP class (default)', { secondaryCapture: false }),
        flag('+cs --class-sc', 'make a Secondary Capture Image with a new UID', {
          secondaryCapture: true,
        }),
        flag('+un --uid-never', 'keep the SOP Instance UID (default)', { newUid: false }),
        flag('+ua --uid-always', 'give a new one, and mark the image as derived', { newUid: true }),
      ],
    },
    under('output', newVrOptions),
    under('output', groupLengthOptions),
    under('output', lengthOptions),
    under('output', paddingOptions),
  ],
  async main(settings, [input = '', output = ''], context) {
    const source = loadDicom(context, input, settings.input);
    checkSource(source, input);
    const transferSyntax = TransferSyntax.RLELossless;
    const dataSet = await transcode(
      source.dataSet,
      TransferSyntax.ExplicitVRLittleEndian,
      transferSyntax,
      {
        fragmentSize: settings.fragmentSize,
        offsetTable: settings.offsetTable,
        onProgress: (done, total) => context.progress('frames', done, total),
      },
    );
    if (!dataSet.has(Tag.PixelData)) {
      context.log.warn(`${input} has no pixel data: only its transfer syntax changes`);
    } else if (settings.newUid || settings.secondaryCapture) {
      const ratio = compressionRatio(source.dataSet, dataSet).toPrecision(5);
      markDerived(dataSet, `RLE lossless, ratio ${ratio}`);
      asNewInstance(dataSet, 'compression');
      if (settings.secondaryCapture) asSecondaryCapture(dataSet);
    }
    saveDicom(context, output, { ...source, dataSet, transferSyntax }, settings.output);
    return 0;
  },
});
