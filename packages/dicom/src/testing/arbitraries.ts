import fc from 'fast-check';
import { DataSet, Tag, TransferSyntax } from '../index.ts';

export const nativeSyntaxes = [
  TransferSyntax.ImplicitVRLittleEndian,
  TransferSyntax.ExplicitVRLittleEndian,
  TransferSyntax.ExplicitVRBigEndian,
  TransferSyntax.DeflatedExplicitVRLittleEndian,
];

const word = fc.string({ unit: fc.constantFrom(...'aZ9-éЖ山😀'), minLength: 1, maxLength: 9 });
const list = (value) => fc.array(value, { maxLength: 4 });
const words = (size) =>
  fc.uint8Array({ maxLength: 120 }).map((bytes) => bytes.subarray(bytes.length % size));

const values = {
  PatientName: list(word),
  StudyDescription: word,
  ImageComments: word,
  SOPInstanceUID: fc.nat().map((number) => `1.2.${number}`),
  PixelSpacing: list(
    fc.double({ noNaN: true, min: -1e9, max: 1e9 }).map((n) => n.toFixed(2) * 1 + 0),
  ),
  Rows: fc.nat(0xffff),
  ReferencePixelX0: list(fc.integer()),
  DiffusionBValue: list(fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0)),
  FrameIncrementPointer: list(fc.nat(0xffffffff)),
  EncapsulatedDocument: words(1),
  RedPaletteColorLookupTableData: words(2),
  FloatPixelData: words(4),
  DoubleFloatPixelData: words(8),
  PixelData: words(2),
};

function atDepth(depth) {
  const items = depth === 0 ? fc.constant([]) : fc.array(atDepth(depth - 1), { maxLength: 2 });
  const attributes = fc.record(values, { requiredKeys: [] });
  return fc
    .tuple(attributes, items, fc.boolean(), fc.boolean())
    .map(([own, all, open, openItem]) => {
      const dataSet = DataSet.of(own);
      const tag = Tag.ContentSequence;
      dataSet.put({ kind: 'sequence', tag, vr: 'SQ', items: all, undefinedLength: open });
      dataSet.undefinedLength = openItem;
      return dataSet;
    });
}

/** Standard attributes of many VRs, nested, with both length forms. */
export const dataSets = atDepth(2).map((dataSet) =>
  dataSet.set(Tag.SpecificCharacterSet, 'ISO_IR 192'),
);

export const chunkSizes = fc.array(fc.integer({ min: 1, max: 70 }), { minLength: 1, maxLength: 5 });

export function* chunked(bytes, sizes) {
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const size = sizes[turn % sizes.length];
    yield bytes.subarray(at, at + size);
    at += size;
  }
}

/** A source that delivers its bytes in chunks of these sizes. */
export function chunkedSource(bytes, sizes) {
  return {
    size: bytes.length,
    async *read(start, end) {
      yield* chunked(bytes.subarray(start, end), sizes);
    },
  };
}

export const hex = (text) => Buffer.from(text.replace(/\s/g, ''), 'hex');
