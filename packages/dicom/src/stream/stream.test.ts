import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  bufferSource,
  collectBytes,
  DataSet,
  loadBulk,
  readDataSet,
  readDicom,
  readHeader,
  scanDicom,
  streamBulk,
  streamDicom,
  Tag,
  TransferSyntax,
  writeDataSet,
  writeDicom,
} from '../index.ts';
import {
  chunked,
  chunkedSource,
  chunkSizes,
  dataSets,
  hex,
  nativeSyntaxes,
} from '../testing/arbitraries.ts';

const syntaxes = fc.constantFrom(...nativeSyntaxes);
const deflated = TransferSyntax.DeflatedExplicitVRLittleEndian;
const small = { bulkThreshold: 16 };

describe('streaming', () => {
  it('finds in chunks of any size what the reader finds in one buffer', () =>
    fc.assert(
      fc.asyncProperty(dataSets, syntaxes, chunkSizes, async (dataSet, transferSyntax, sizes) => {
        const bytes = writeDicom({ dataSet, transferSyntax });
        const object = await scanDicom(chunked(bytes, sizes), small);
        const loaded = await loadBulk(object, chunkedSource(bytes, sizes));
        expect(writeDataSet(loaded)).toEqual(writeDataSet(dataSet));
      }),
      { numRuns: 50 },
    ));

  it('sends an object out changed and in another syntax', () =>
    fc.assert(
      fc.asyncProperty(dataSets, syntaxes, syntaxes, chunkSizes, async (given, from, to, sizes) => {
        const source = chunkedSource(writeDicom({ dataSet: given, transferSyntax: from }), sizes);
        const object = await readHeader(source, small);
        const expected = given.clone();
        for (const one of [object.dataSet, expected]) one.set(Tag.PatientID, 'Ж').delete(Tag.Rows);
        const stream = streamDicom(object, source, { transferSyntax: to });
        const bytes = await collectBytes(stream);
        expect(stream.length).toBe(to === deflated ? undefined : bytes.length);
        expect(writeDataSet(readDicom(bytes).dataSet)).toEqual(writeDataSet(expected));
      }),
      { numRuns: 50 },
    ));

  it('locates fragments, an empty last one too', async () => {
    const fragments = [hex(''), hex('01020304'), hex('')];
    const dataSet = new DataSet().setFragments(Tag.PixelData, fragments);
    const transferSyntax = TransferSyntax.JPEG2000;
    const bytes = writeDataSet(dataSet, transferSyntax);
    const object = await scanDicom(chunked(bytes, [1]), { format: 'dataSet', transferSyntax });
    const pixels = object.dataSet.get(Tag.PixelData);
    expect(pixels.fragments).toEqual([
      { offset: 20, length: 0 },
      { offset: 28, length: 4 },
      { offset: 40, length: 0 },
    ]);
    const source = bufferSource(bytes);
    const all = await collectBytes(streamBulk(object, source, pixels, pixels.fragments));
    expect(all).toEqual(fragments[1]);
    const copy = await collectBytes(streamDicom(object, source, { format: 'dataSet' }));
    expect(readDataSet(copy, transferSyntax).fragments()).toEqual(fragments);
  });

  it('reads the header of a 3 GiB object without reading its pixels', async () => {
    const head = hex('e07f1000 4f57 0000 000000c0');
    const tail = hex('e17f1000 4c4f 0200 5820');
    const size = head.length + 3 * 2 ** 30 + tail.length;
    let delivered = 0;
    async function* read(start, end) {
      delivered += end - start;
      yield start === 0 ? Buffer.concat([head], end) : tail.subarray(start - size);
    }
    const { dataSet } = await readHeader({ size, read });
    expect(dataSet.get(Tag.PixelData)).toMatchObject({ offset: 12, length: 3 * 2 ** 30 });
    expect(dataSet.string(0x7fe10010)).toBe('X');
    expect(delivered).toBeLessThan(2 ** 20);
  });

  it.each(nativeSyntaxes)('refuses an object in %s that ends in its pixels', async (syntax) => {
    const dataSet = DataSet.of({ PixelData: crypto.getRandomValues(new Uint8Array(60_000)) });
    const cut = writeDicom({ dataSet, transferSyntax: syntax }).subarray(0, 50_000);
    const failure = { code: 'truncated', message: expect.stringContaining('offset 50000') };
    await expect(scanDicom(chunked(cut, [999]))).rejects.toMatchObject(failure);
    await expect(readHeader(bufferSource(cut))).rejects.toMatchObject(failure);
  });

  it('bounds what it inflates and what it keeps', async () => {
    const dataSet = DataSet.of({ TextValue: 'x'.repeat(1e6) });
    const file = writeDicom({ dataSet, transferSyntax: deflated });
    for (const limit of ['maxInflatedBytes', 'maxHeaderBytes']) {
      await expect(scanDicom([file], { limits: { [limit]: 1e5 } })).rejects.toThrow(limit);
    }
  });

  it('refuses data that is not deflate', async () => {
    const options = { format: 'dataSet', transferSyntax: deflated };
    const failure = { code: 'malformed' };
    await expect(scanDicom([hex('ffff'), hex('ffff')], options)).rejects.toMatchObject(failure);
  });

  it('fails when the stored bytes have become shorter than the header says', async () => {
    const dataSet = DataSet.of({ PixelData: Buffer.alloc(100) });
    const file = writeDicom({ dataSet, transferSyntax: nativeSyntaxes[1] });
    const stream = streamDicom(await scanDicom([file]), bufferSource(file.subarray(0, -2)));
    await expect(collectBytes(stream)).rejects.toThrow(/ends early/);
  });
});
