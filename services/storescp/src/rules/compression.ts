import { type DataSet, encodingOf, Tag, TransferSyntax } from '@gantry/dicom';
import type { CompressionRule } from '@gantry/site';
import { hasOwnSignature } from '../filing/corrections.ts';
import type { Image } from '../filing/image.ts';

export interface Compression {
  transferSyntaxUid: string;
  quality: number;
  derivationDescription?: string;
}

const syntaxes = {
  RLE: TransferSyntax.RLELossless,
  JPEGLossless: TransferSyntax.JPEGLosslessSV1,
  JPEGLS: TransferSyntax.JPEGLSLossless,
  JPEG2000: TransferSyntax.JPEG2000Lossless,
  JPEGLossy: TransferSyntax.JPEGBaseline8Bit,
} as const;

/** For each list that is given, whether the image has one of its values. */
function hits(lists: CompressionRule['when'], image: Image, dataSet: DataSet): boolean[] {
  const pairs: [string[], string[]][] = [
    [lists.callingAeTitles, [image.sender.callingAeTitle]],
    [lists.calledAeTitles, [image.sender.calledAeTitle]],
    [lists.sopClasses, [image.sopClassUid]],
    [lists.photometricInterpretations, dataSet.strings(Tag.PhotometricInterpretation)],
    [lists.imageTypes, dataSet.strings(Tag.ImageType)],
    [lists.bodyParts, dataSet.strings(Tag.BodyPartExamined)],
  ];
  return pairs
    .filter(([wanted]) => wanted.length > 0)
    .map(([wanted, values]) => values.some((value) => wanted.includes(value)));
}

/** `dataSet` is the image after coercion. One that came signed is never compressed. */
export function chooseCompression(
  image: Image,
  dataSet: DataSet,
  transferSyntaxUid: string,
): Compression | null {
  const rule = image.policy.storage.compression.find(
    ({ when, unless }) =>
      hits(when, image, dataSet).every(Boolean) && !hits(unless, image, dataSet).some(Boolean),
  );
  if (!rule || rule.codec === 'None') return null;
  if (!encodingOf(transferSyntaxUid).native || !dataSet.has(Tag.PixelData)) return null;
  if (hasOwnSignature(dataSet)) return null;
  const { quality, derivationDescription } = rule;
  return { transferSyntaxUid: syntaxes[rule.codec], quality, derivationDescription };
}
