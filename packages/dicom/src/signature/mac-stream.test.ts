import { describe, expect, it } from 'vitest';
import { DataSet, DEFAULT_CHARACTER_SET, Tag, TransferSyntax } from '../index.ts';
import { hex } from '../testing/arbitraries.ts';
import { prepareSignature, topLevel } from './index.ts';
import { macParts } from './mac-stream.ts';

const stream = (dataSet, item = new DataSet()) =>
  Buffer.concat(macParts(dataSet.elements, item, DEFAULT_CHARACTER_SET));

const request = { transferSyntax: TransferSyntax.ExplicitVRLittleEndian, algorithm: 'SHA256' };

describe('the hashed bytes of PS3.3 section C.12.1.1.3.1', () => {
  it.each([
    [{ PatientName: 'A^B' }, '10001000 504e 0400 415e4220'],
    [{ SourceImageSequence: [] }, '08001221 5351 0000 feffdde0'],
    [
      { ReferencedImageSequence: [{ ReferencedSOPInstanceUID: '1.2' }, {}] },
      '08004011 5351 0000 feff00e0 08005511 5549 0400 312e3200 feff00e0 feffdde0',
    ],
  ])('are for %j what DCMTK dumps', (attributes, bytes) => {
    expect(stream(DataSet.of(attributes))).toEqual(hex(bytes));
  });

  it('hold fragments without their lengths', () => {
    const dataSet = new DataSet().setFragments(Tag.PixelData, [hex('00000000'), hex('0102')]);
    expect(stream(dataSet)).toEqual(
      hex('e07f1000 4f42 0000 feff00e0 00000000 feff00e0 0102 feffdde0'),
    );
  });

  it("end with the signature's item, but for its certificate and value", () => {
    const item = DataSet.of({ MACIDNumber: 0, Signature: hex('0102'), CertificateOfSigner: null });
    expect(stream(new DataSet(), item)).toEqual(hex('00040500 5553 0200 0000'));
  });

  it('leave out UN, sequences that hold it, group lengths and padding', () => {
    const unknown = new DataSet().set(0x00091001, hex('0102'));
    const dataSet = DataSet.from(unknown)
      .set(0x00100000, 8)
      .assign({ PatientID: '1', ContentSequence: [unknown], DataSetTrailingPadding: null });
    const { parameters } = prepareSignature(topLevel(dataSet), request);
    expect(parameters.numbers(Tag.DataElementsSigned)).toEqual([Tag.PatientID]);
    expect(() =>
      prepareSignature(topLevel(dataSet), { ...request, tags: [Tag.ContentSequence] }),
    ).toThrow(/ContentSequence cannot be signed/);
  });
});
