// The grayscale pipeline of PS3.3 C.11: stored values, modality values, values of interest.
import { type NativeFrame, samplesOf } from '../layout.ts';

export interface LookupTable {
  firstInput: number;
  bits: number;
  entries: Uint16Array;
}

export interface Window {
  center: number;
  width: number;
  shape: 'LINEAR' | 'LINEAR_EXACT' | 'SIGMOID';
}

export interface Grayscale {
  float: boolean;
  highBit: number;
  slope: number;
  intercept: number;
  modalityTable?: LookupTable;
  /** Wins over `voiTable`. With neither, the frame's own range is shown. */
  window?: Window;
  voiTable?: LookupTable;
  inverted: boolean;
}

export function lookUp({ firstInput, entries }: LookupTable, value: number): number {
  return entries[Math.max(0, Math.min(entries.length - 1, Math.round(value) - firstInput))] ?? 0;
}

export function storedValues(
  { layout, bytes }: NativeFrame,
  { float, highBit }: Pick<Grayscale, 'float' | 'highBit'>,
): Float32Array | Float64Array {
  if (float) {
    const { buffer } = new Uint8Array(bytes);
    return layout.bitsAllocated === 64 ? new Float64Array(buffer) : new Float32Array(buffer);
  }
  const values = new Float32Array(layout.rows * layout.columns);
  if (layout.bitsAllocated === 1) {
    return values.map((_, index) => ((bytes[index >> 3] ?? 0) >> (index & 7)) & 1);
  }
  const cells = samplesOf(bytes, layout.bitsAllocated);
  const unused = 32 - layout.bitsStored;
  for (let index = 0; index < values.length; index++) {
    const shifted = (cells[index] ?? 0) << (31 - highBit);
    values[index] = layout.signed ? shifted >> unused : shifted >>> unused;
  }
  return values;
}

/** Maps a modality value to 0..1, but does not clamp it (C.11.2.1.2, C.11.2.1.3). */
function windowFunction({ center, width, shape }: Window): (value: number) => number {
  if (shape === 'SIGMOID') return (value) => 1 / (1 + Math.exp((-4 * (value - center)) / width));
  if (shape === 'LINEAR_EXACT') return (value) => (value - center) / width + 0.5;
  if (width <= 1) return (value) => Number(value > center - 0.5);
  return (value) => (value - (center - 0.5)) / (width - 1) + 0.5;
}

function fullRange(values: Iterable<number>): Window {
  let lowest = Number.POSITIVE_INFINITY;
  let highest = Number.NEGATIVE_INFINITY;
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    lowest = Math.min(lowest, value);
    highest = Math.max(highest, value);
  }
  const width = highest - lowest || 1;
  return { center: lowest + width / 2, width, shape: 'LINEAR_EXACT' };
}

export function toGrey(frame: NativeFrame, grayscale: Grayscale): Uint8Array {
  const { modalityTable, slope, intercept, voiTable, window } = grayscale;
  const values = storedValues(frame, grayscale);
  for (let index = 0; index < values.length; index++) {
    const stored = values[index] ?? 0;
    values[index] = modalityTable ? lookUp(modalityTable, stored) : stored * slope + intercept;
  }
  const brightness =
    voiTable && !window
      ? (value: number) => lookUp(voiTable, value) / (2 ** voiTable.bits - 1)
      : windowFunction(window ?? fullRange(values));
  const grey = new Uint8ClampedArray(values.length);
  for (let index = 0; index < values.length; index++) {
    const level = brightness(values[index] ?? 0) * 255;
    grey[index] = grayscale.inverted ? 255 - level : level;
  }
  return new Uint8Array(grey.buffer);
}
