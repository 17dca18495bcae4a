import { decode } from 'fast-png';
import { describe, expect, it } from 'vitest';
import { DataSet, Tag, TransferSyntax } from '../index.ts';
import { locateFrames, renderFrame } from './index.ts';

async function rendered(values, attributes = {}, options = {}) {
  const dataSet = DataSet.of({
    Rows: 1,
    Columns: values.length,
    BitsAllocated: 16,
    PixelRepresentation: 1,
    PhotometricInterpretation: 'MONOCHROME2',
    ...attributes,
  }).set(Tag.PixelData, Buffer.from(Int16Array.from(values).buffer));
  const frames = await locateFrames({
    dataSet,
    transferSyntax: TransferSyntax.ExplicitVRLittleEndian,
  });
  return [
    ...decode(await renderFrame(dataSet, frames, 0, { mediaType: 'image/png', ...options })).data,
  ];
}

const words = (...values) => Buffer.from(Uint16Array.from(values).buffer);

describe('rendering', () => {
  it('rescales, then windows as in the example of PS3.3 C.11.2.1.2.1', async () => {
    const attributes = { RescaleIntercept: -1000, WindowCenter: 0, WindowWidth: 100 };
    expect(await rendered([950, 951, 1000, 1049, 1050], attributes)).toEqual([0, 3, 129, 255, 255]);
  });

  it('shows the whole range without a window, inverted for MONOCHROME1', async () => {
    expect(await rendered([-5, 0, 20])).toEqual([0, 51, 255]);
    expect(await rendered([-5, 0, 20], { PhotometricInterpretation: 'MONOCHROME1' })).toEqual([
      255, 204, 0,
    ]);
  });

  it('ignores the bits above High Bit', async () => {
    expect(await rendered([0x0fff, 0x7000, 4], { BitsStored: 12, HighBit: 11 })).toEqual([
      0, 51, 255,
    ]);
  });

  it("takes an enhanced image's window from its functional group, unless the caller has one", async () => {
    const enhanced = {
      PerFrameFunctionalGroupsSequence: [
        { FrameVOILUTSequence: [{ WindowCenter: 5, WindowWidth: 1 }] },
      ],
    };
    expect(await rendered([0, 4, 5], enhanced)).toEqual([0, 0, 255]);
    const window = { center: 5, width: 10, shape: 'LINEAR_EXACT' };
    expect(await rendered([0, 4, 10], enhanced, { window })).toEqual([0, 102, 255]);
  });

  it('applies a VOI LUT and a palette', async () => {
    const VOILUTSequence = [{ LUTDescriptor: [2, 1, 12], LUTData: words(4095, 819) }];
    expect(await rendered([0, 1, 2, 3], { VOILUTSequence })).toEqual([255, 255, 51, 51]);
    const palette = { PhotometricInterpretation: 'PALETTE COLOR' };
    ['Red', 'Green', 'Blue'].forEach((colour, index) => {
      palette[`${colour}PaletteColorLookupTableDescriptor`] = [2, 0, 16];
      palette[`${colour}PaletteColorLookupTableData`] = words(index << 8, 0xff00);
    });
    expect(await rendered([1, 0], palette)).toEqual([255, 255, 255, 0, 1, 2]);
  });

  it('averages when it shrinks, and crops and flips a region', async () => {
    const values = [0, 100, 155, 255];
    expect(await rendered(values, {}, { viewport: { width: 2, height: 2 } })).toEqual([50, 205]);
    const viewport = { width: 2, height: 1, region: { x: 1, y: 0, width: -2 } };
    expect(await rendered(values, {}, { viewport })).toEqual([155, 100]);
  });
});
