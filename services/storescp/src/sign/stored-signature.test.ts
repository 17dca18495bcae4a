import {
  bufferSource,
  collectBytes,
  DataSet,
  readHeader,
  streamDicom,
  Tag,
  TransferSyntax,
  writeDicom,
} from '@gantry/dicom';
import { completeSignature } from '@gantry/dicom/signature';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { digestObject } from './site-signature.ts';
import { attachSignature, encodeSignature, Splicer, splicePoints } from './stored-signature.ts';

async function stored(attributes, transferSyntax) {
  const dataSet = DataSet.of({ SOPInstanceUID: '1.2', ...attributes });
  const file = writeDicom({ dataSet, transferSyntax });
  const source = bufferSource(file);
  const object = await readHeader(source);
  const digested = await digestObject(object, source, 14);
  completeSignature(digested, Buffer.alloc(700, 1), Buffer.alloc(256, 2));
  const signature = encodeSignature(digested, transferSyntax, splicePoints(object, file.length));
  return { object, source, signature, bytes: file.subarray(object.dataSetOffset) };
}

async function* chunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

it('splices in the same bytes that the writer would give', () => {
  const bytes = fc.constant(Buffer.alloc(40));
  const attributes = fc.record(
    {
      WaveformSequence: fc.constant([{}]),
      OverlayRows: fc.nat(9),
      PixelData: bytes,
      DataSetTrailingPadding: bytes,
    },
    { requiredKeys: [] },
  );
  const syntaxes = fc.constantFrom(
    TransferSyntax.ImplicitVRLittleEndian,
    TransferSyntax.ExplicitVRLittleEndian,
    TransferSyntax.ExplicitVRBigEndian,
  );
  return fc.assert(
    fc.asyncProperty(attributes, syntaxes, fc.nat(80), async (extra, syntax, size) => {
      const { object, source, signature, bytes } = await stored(extra, syntax);
      const spliced = await collectBytes(Splicer.of(signature).stream(chunks(bytes, size + 1)));
      expect(Buffer.concat(Splicer.of(signature).whole(bytes))).toEqual(spliced);
      attachSignature(object.dataSet, signature);
      expect(spliced).toEqual(
        await collectBytes(streamDicom(object, source, { format: 'dataSet' })),
      );
    }),
  );
});

it('goes beside a signature that the object already has, under a MAC ID of its own', async () => {
  const own = [{ MACIDNumber: 0 }];
  const { object, signature } = await stored(
    { MACParametersSequence: own, DigitalSignaturesSequence: own },
    TransferSyntax.ExplicitVRLittleEndian,
  );
  expect(Splicer.of(signature)).toBeUndefined();
  attachSignature(object.dataSet, signature);
  const items = object.dataSet.items(Tag.DigitalSignaturesSequence);
  expect(items.map((item) => item.number(Tag.MACIDNumber))).toEqual([0, 1]);
});
