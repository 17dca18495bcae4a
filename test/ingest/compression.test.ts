import { Tag, TransferSyntax } from '@gantry/dicom';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startSite, type TestSite } from '../support/index.ts';
import { cases, EXPLICIT, image, newSeries, retrieve, send, signed } from './images.ts';

const JPEG = TransferSyntax.JPEGBaseline8Bit;
let site: TestSite;

beforeAll(async () => {
  const codecs = ['RLE', 'JPEGLossless', 'JPEGLS', 'JPEG2000', 'JPEGLossy'];
  const compression = [
    { when: { imageTypes: ['LOCALIZER'] }, codec: 'None' },
    ...codecs.map((codec) => ({
      when: { callingAeTitles: [codec] },
      unless: { bodyParts: ['BREAST'] },
      codec,
    })),
  ];
  site = await startSite({ spec: { storage: { compression } } });
});
afterAll(() => site?.stop());

describe('compression', () => {
  const settled = (sent) => signed(site, sent);

  it.each([
    ['RLE', '1.2.840.10008.1.2.5'],
    ['JPEGLossless', '1.2.840.10008.1.2.4.70'],
    ['JPEGLS', '1.2.840.10008.1.2.4.80'],
    ['JPEG2000', '1.2.840.10008.1.2.4.90'],
  ])('with %s comes before signing, and a resend is still a duplicate', async (from, syntax) => {
    const series = newSeries();
    const sent = image(series, 128);
    await send(site, [sent], { from });
    expect((await settled(sent)).transfer_syntax_uid).toBe(syntax);
    expect(await send(site, [sent], { from })).toEqual([0]);
    expect(await cases(site, series)).toEqual([]);
  });

  it('marks a lossy result, and leaves alone what is exempt or unsuited', async () => {
    const bytes = {
      BitsAllocated: 8,
      BitsStored: 8,
      HighBit: 7,
      PixelData: Buffer.alloc(128 * 128, 9),
    };
    const sent = [
      image(newSeries(bytes), 128),
      image(newSeries({ ...bytes, ImageType: 'LOCALIZER' }), 128),
      image(newSeries({ ...bytes, BodyPartExamined: 'BREAST' }), 128),
      image(),
    ];
    await send(site, sent, { from: 'JPEGLossy' });
    const rows = await Promise.all(sent.map(settled));
    expect(rows.map((row) => row.transfer_syntax_uid)).toEqual([
      JPEG,
      EXPLICIT,
      EXPLICIT,
      EXPLICIT,
    ]);
    const got = await retrieve(site, sent[0]);
    expect([got.string(Tag.LossyImageCompression), got.string(Tag.ImageType)]).toEqual([
      '01',
      'DERIVED',
    ]);
  });
});
