import type { DataSet } from '../data-set/data-set.ts';
import type { DataElement } from '../data-set/element.ts';
import { describeTag } from '../dictionary/lookup.ts';
import { Tag } from '../dictionary/tags.ts';
import { PixelError, type PixelLayout } from './layout.ts';

/** Pixel Data, or one of its floating-point kinds. */
export function pixelElement(dataSet: DataSet): DataElement | undefined {
  return (
    dataSet.get(Tag.PixelData) ??
    dataSet.get(Tag.FloatPixelData) ??
    dataSet.get(Tag.DoubleFloatPixelData)
  );
}

export function isEncapsulated(element: DataElement | undefined): boolean {
  return element !== undefined && 'fragments' in element && element.fragments !== undefined;
}

function positive(dataSet: DataSet, tag: number, fallback?: number): number {
  const value = dataSet.number(tag) || fallback;
  if (value !== undefined && Number.isInteger(value) && value > 0) return value;
  throw new PixelError(`${describeTag(tag)} is missing, or not a positive integer`);
}

export const frameCount = (dataSet: DataSet): number => positive(dataSet, Tag.NumberOfFrames, 1);

export function layoutOf(dataSet: DataSet): PixelLayout {
  const samplesPerPixel = positive(dataSet, Tag.SamplesPerPixel, 1);
  const bitsAllocated = positive(dataSet, Tag.BitsAllocated);
  return {
    rows: positive(dataSet, Tag.Rows),
    columns: positive(dataSet, Tag.Columns),
    samplesPerPixel,
    bitsAllocated,
    bitsStored: Math.min(positive(dataSet, Tag.BitsStored, bitsAllocated), bitsAllocated),
    signed: dataSet.number(Tag.PixelRepresentation) === 1,
    planar: samplesPerPixel > 1 && dataSet.number(Tag.PlanarConfiguration) === 1,
    photometricInterpretation:
      dataSet.string(Tag.PhotometricInterpretation) ??
      (samplesPerPixel > 1 ? 'RGB' : 'MONOCHROME2'),
  };
}

/** Makes the data set describe recoded frames, and drops what located the former ones. */
export function describeFrames(dataSet: DataSet, layout: PixelLayout): void {
  const former = layoutOf(dataSet);
  if (former.photometricInterpretation !== layout.photometricInterpretation) {
    dataSet.set(Tag.PhotometricInterpretation, layout.photometricInterpretation);
  }
  if (former.planar !== layout.planar) dataSet.set(Tag.PlanarConfiguration, Number(layout.planar));
  dataSet.delete(Tag.ExtendedOffsetTable);
  dataSet.delete(Tag.ExtendedOffsetTableLengths);
  dataSet.delete(Tag.EncapsulatedPixelDataValueTotalLength);
}

/** Records a lossy JPEG compression (PS3.3 C.7.6.1.1.5). */
export function describeLoss(dataSet: DataSet, ratio: number): void {
  const append = (tag: number, value: string) => dataSet.set(tag, [...dataSet.strings(tag), value]);
  dataSet.set(Tag.LossyImageCompression, '01');
  append(Tag.LossyImageCompressionRatio, ratio.toFixed(2));
  append(Tag.LossyImageCompressionMethod, 'ISO_10918_1');
}
