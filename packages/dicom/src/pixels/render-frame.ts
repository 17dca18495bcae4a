import type { DataSet } from '../data-set/data-set.ts';
import { Tag } from '../dictionary/tags.ts';
import type { Frames } from './frames.ts';
import { PixelError, samplesOf } from './layout.ts';
import { readFrame } from './recode.ts';
import type { Presentation } from './render/draw.ts';
import type { Grayscale, LookupTable, Window } from './render/grayscale.ts';
import { runJob } from './workers/pool.ts';

export interface RenderOptions extends Pick<Presentation, 'mediaType' | 'viewport' | 'quality'> {
  /** Default: the image's first window or VOI LUT, or else the frame's range of values. */
  window?: Window;
}

/** PS3.3 C.11.1.1.1. The data may be packed as one byte for each entry. */
function tableOf(dataSet: DataSet | undefined, descriptorTag: number, dataTag: number) {
  const [declared, firstInput = 0, bits = 16] = dataSet?.numbers(descriptorTag) ?? [];
  const bytes = dataSet?.bytes(dataTag);
  if (declared === undefined || !bytes) return undefined;
  const count = declared & 0xffff || 2 ** 16;
  const entries = Uint16Array.from(samplesOf(bytes, bytes.length < count * 2 ? 8 : 16));
  const table: LookupTable = {
    firstInput,
    bits: bits <= 8 && entries.some((entry) => entry > 0xff) ? 16 : Math.max(bits, 8),
    entries: entries.slice(0, count),
  };
  return table;
}

function paletteOf(dataSet: DataSet): LookupTable[] {
  const tables = [
    [Tag.RedPaletteColorLookupTableDescriptor, Tag.RedPaletteColorLookupTableData] as const,
    [Tag.GreenPaletteColorLookupTableDescriptor, Tag.GreenPaletteColorLookupTableData] as const,
    [Tag.BluePaletteColorLookupTableDescriptor, Tag.BluePaletteColorLookupTableData] as const,
  ].flatMap(([descriptor, data]) => tableOf(dataSet, descriptor, data) ?? []);
  if (tables.length < 3) throw new PixelError('the palette is missing or segmented');
  return tables;
}

/** An enhanced image keeps these attributes in a functional group (PS3.3 C.7.6.16). */
function functionalGroup(dataSet: DataSet, index: number, tag: number): DataSet {
  return (
    dataSet.items(Tag.PerFrameFunctionalGroupsSequence)[index]?.item(tag) ??
    dataSet.item(Tag.SharedFunctionalGroupsSequence)?.item(tag) ??
    dataSet
  );
}

function windowOf(dataSet: DataSet): Window | undefined {
  const center = dataSet.number(Tag.WindowCenter);
  const width = dataSet.number(Tag.WindowWidth);
  if (center === undefined || width === undefined || width <= 0) return undefined;
  const shape = dataSet.string(Tag.VOILUTFunction);
  return {
    center,
    width,
    shape: shape === 'SIGMOID' || shape === 'LINEAR_EXACT' ? shape : 'LINEAR',
  };
}

function grayscaleOf(dataSet: DataSet, { layout, float }: Frames, index: number): Grayscale {
  const modality = functionalGroup(dataSet, index, Tag.PixelValueTransformationSequence);
  const voi = functionalGroup(dataSet, index, Tag.FrameVOILUTSequence);
  const highBit = dataSet.number(Tag.HighBit) ?? -1;
  const isPlausible = highBit >= layout.bitsStored - 1 && highBit < layout.bitsAllocated;
  return {
    float,
    highBit: isPlausible ? highBit : layout.bitsStored - 1,
    slope: modality.number(Tag.RescaleSlope) || 1,
    intercept: modality.number(Tag.RescaleIntercept) ?? 0,
    modalityTable: tableOf(dataSet.item(Tag.ModalityLUTSequence), Tag.LUTDescriptor, Tag.LUTData),
    window: windowOf(voi),
    voiTable: tableOf(voi.item(Tag.VOILUTSequence), Tag.LUTDescriptor, Tag.LUTData),
    inverted: layout.photometricInterpretation === 'MONOCHROME1',
  };
}

/** One frame, counted from 0, as a JPEG or PNG file. The data set's tables must be in memory. */
export async function renderFrame(
  dataSet: DataSet,
  frames: Frames,
  index: number,
  { window, ...output }: RenderOptions,
): Promise<Uint8Array> {
  const grayscale = grayscaleOf(dataSet, frames, index);
  const hasPalette = frames.layout.photometricInterpretation === 'PALETTE COLOR';
  const draw = {
    ...output,
    grayscale: window ? { ...grayscale, window } : grayscale,
    palette: hasPalette ? paletteOf(dataSet) : undefined,
  };
  const frame = await readFrame(frames, index);
  return (await runJob({ frame, decodeFrom: frames.compression, draw })).bytes;
}
