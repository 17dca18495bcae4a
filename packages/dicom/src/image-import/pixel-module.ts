import type { DataSet } from '../data-set/data-set.ts';
import { padded } from '../data-set/encode-value.ts';
import { groupOf, Tag } from '../dictionary/tags.ts';
import { TransferSyntax } from '../uids/transfer-syntaxes.ts';
import { ImageImportError, type Picture } from './picture.ts';

const JPEG_SYNTAXES = {
  baseline: TransferSyntax.JPEGBaseline8Bit,
  extended: TransferSyntax.JPEGExtended12Bit,
  progressive: TransferSyntax.JPEGFullProgressionNonHierarchical1012,
};
const SHARED = [
  'rows',
  'columns',
  'bitsStored',
  'photometricInterpretation',
  'jpegProcess',
] as const;
const ITEM_HEADER_BYTES = 8;

/** What a template says of its own pixels, and would be false of the new ones. */
function describesPixels(tag: number): boolean {
  const between = (first: number, last: number) => tag >= first && tag <= last;
  return (
    groupOf(tag) === groupOf(Tag.PixelData) ||
    between(Tag.SamplesPerPixel, Tag.NumberOfFrames) ||
    between(Tag.BitsAllocated, Tag.PixelPaddingRangeLimit) ||
    between(
      Tag.RedPaletteColorLookupTableDescriptor,
      Tag.SegmentedAlphaPaletteColorLookupTableData,
    ) ||
    between(Tag.LossyImageCompression, Tag.LossyImageCompressionMethod) ||
    [Tag.PixelAspectRatio, Tag.PixelDataProviderURL, Tag.IconImageSequence].includes(tag)
  );
}

function setJpegFrames(dataSet: DataSet, frames: readonly Picture[], rawFrameBytes: number): void {
  const fragments = frames.map(({ bytes }) => padded(Buffer.from(bytes), 'OB'));
  const offsets = Buffer.alloc(4 * fragments.length);
  let offset = 0;
  for (const [index, { length }] of fragments.entries()) {
    offsets.writeUInt32LE(offset, 4 * index);
    offset += ITEM_HEADER_BYTES + length;
  }
  const compressed = frames.reduce((sum, { bytes }) => sum + bytes.length, 0);
  dataSet.setFragments(Tag.PixelData, [offsets, ...fragments]).assign({
    LossyImageCompression: '01',
    LossyImageCompressionRatio: Number(
      ((rawFrameBytes * frames.length) / compressed).toPrecision(5),
    ),
    LossyImageCompressionMethod: 'ISO_10918_1',
  });
}

/** Replaces the Image Pixel Module, and returns the transfer syntax that the pixels need. */
export function setPixels(dataSet: DataSet, first: Picture, frames: readonly Picture[]): string {
  for (const [index, frame] of frames.entries()) {
    const property = SHARED.find((name) => frame[name] !== first[name]);
    if (property)
      throw new ImageImportError(`frame ${index + 1} differs from the first in its ${property}`);
  }
  for (const { tag } of [...dataSet]) if (describesPixels(tag)) dataSet.delete(tag);
  const { rows, columns, samplesPerPixel, bitsStored, jpegProcess } = first;
  const bytesPerSample = Math.ceil(bitsStored / 8);
  dataSet.assign({
    SamplesPerPixel: samplesPerPixel,
    PhotometricInterpretation: first.photometricInterpretation,
    PlanarConfiguration: samplesPerPixel > 1 ? 0 : undefined,
    Rows: rows,
    Columns: columns,
    PixelAspectRatio: dataSet.has(Tag.PixelSpacing) ? undefined : first.aspectRatio,
    BitsAllocated: 8 * bytesPerSample,
    BitsStored: bitsStored,
    HighBit: bitsStored - 1,
    PixelRepresentation: 0,
  });
  if (jpegProcess) {
    setJpegFrames(dataSet, frames, rows * columns * samplesPerPixel * bytesPerSample);
    return JPEG_SYNTAXES[jpegProcess];
  }
  dataSet.set(Tag.PixelData, Buffer.concat(frames.map(({ bytes }) => bytes)), 'OW');
  return TransferSyntax.ExplicitVRLittleEndian;
}
