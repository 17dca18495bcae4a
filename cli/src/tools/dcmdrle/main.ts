import { encodingOf, Tag, TransferSyntax } from '@gantry/dicom';
import { asNewInstance, isEncapsulated, transcode } from '@gantry/dicom/pixels';
import { loadDicom, saveDicom } from '../framework/dicom-files.ts';
import {
  defineTool,
  flag,
  groupLengthOptions,
  type InputSettings,
  inputDefaults,
  inputOptions,
  lengthOptions,
  newVrOptions,
  type OutputSettings,
  outputDefaults,
  outputFormatOptions,
  paddingOptions,
  ToolError,
  under,
} from '../framework/index.ts';

interface Settings {
  input: InputSettings;
  output: OutputSettings;
  newUid: boolean;
  reversedRleSegments: boolean;
}

export const run = defineTool<Settings>({
  name: 'dcmdrle',
  summary: 'decompress an RLE image',
  parameters: [
    { name: 'IN', help: 'a DICOM file, or - for standard input' },
    { name: 'OUT', help: 'the file to write, or - for standard output' },
  ],
  defaults: () => ({
    input: inputDefaults(),
    output: outputDefaults(),
    newUid: false,
    reversedRleSegments: false,
  }),
  groups: [
    under('input', inputOptions),
    {
      title: 'Decoding',
      options: [
        flag('+ud --uid-default', 'keep the SOP Instance UID (default)', { newUid: false }),
        flag('+ua --uid-always', 'give a new one', { newUid: true }),
        flag('+bd --byte-order-default', "a sample's high byte comes first (default)", {
          reversedRleSegments: false,
        }),
        flag('+br --byte-order-reverse', 'its low byte comes first, as faulty writers do', {
          reversedRleSegments: true,
        }),
      ],
    },
    under('output', outputFormatOptions),
    under<'output', OutputSettings>('output', {
      title: 'Output transfer syntax',
      options: [
        flag('+te --write-xfer-little', 'explicit VR little endian (default)', {
          transferSyntax: 'little',
        }),
        flag('+tb --write-xfer-big', 'explicit VR big endian', { transferSyntax: 'big' }),
        flag('+ti --write-xfer-implicit', 'implicit VR little endian', {
          transferSyntax: 'implicit',
        }),
      ],
    }),
    under('output', newVrOptions),
    under('output', groupLengthOptions),
    under('output', lengthOptions),
    under('output', paddingOptions),
  ],
  async main(settings, [input = '', output = ''], context) {
    const source = loadDicom(context, input, settings.input);
    const compressed = isEncapsulated(source.dataSet.get(Tag.PixelData));
    // A bare data set cannot say how it is compressed.
    if (compressed && source.meta && source.transferSyntax !== TransferSyntax.RLELossless) {
      throw new ToolError(`${input} is not RLE, but ${encodingOf(source.transferSyntax).name}`);
    }
    const transferSyntax = TransferSyntax.ExplicitVRLittleEndian;
    const dataSet = await transcode(source.dataSet, TransferSyntax.RLELossless, transferSyntax, {
      reversedRleSegments: settings.reversedRleSegments,
      onProgress: (done, total) => context.progress('frames', done, total),
    });
    if (compressed) dataSet.set(Tag.PixelData, dataSet.bytes(Tag.PixelData), 'OW');
    if (compressed && settings.newUid) asNewInstance(dataSet, 'decompression');
    saveDicom(context, output, { ...source, dataSet, transferSyntax }, settings.output);
    return 0;
  },
});
