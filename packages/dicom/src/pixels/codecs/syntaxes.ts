export type Family = 'rle' | 'jpeg' | 'jpeg-ls' | 'jpeg-2000' | 'htj2k';

export interface Compression {
  family: Family;
  /** Whether the syntax permits loss. */
  lossy: boolean;
  encodes: boolean;
  /** Of one frame (PS3.18 table 8.7.3-5). */
  mediaType: string;
}

function compression(family: Family, mediaType: string, ...traits: ('lossy' | 'encodes')[]) {
  return {
    family,
    mediaType,
    lossy: traits.includes('lossy'),
    encodes: traits.includes('encodes'),
  };
}

/** The compressed transfer syntaxes that can be decoded. For a media type, lossless comes first. */
export const compressions: ReadonlyMap<string, Compression> = new Map([
  ['1.2.840.10008.1.2.5', compression('rle', 'image/dicom-rle', 'encodes')],
  ['1.2.840.10008.1.2.4.70', compression('jpeg', 'image/jpeg', 'encodes')],
  ['1.2.840.10008.1.2.4.57', compression('jpeg', 'image/jpeg', 'encodes')],
  ['1.2.840.10008.1.2.4.50', compression('jpeg', 'image/jpeg', 'lossy', 'encodes')],
  ['1.2.840.10008.1.2.4.51', compression('jpeg', 'image/jpeg', 'lossy')],
  ['1.2.840.10008.1.2.4.80', compression('jpeg-ls', 'image/jls', 'encodes')],
  ['1.2.840.10008.1.2.4.81', compression('jpeg-ls', 'image/jls', 'lossy')],
  ['1.2.840.10008.1.2.4.90', compression('jpeg-2000', 'image/jp2', 'encodes')],
  ['1.2.840.10008.1.2.4.91', compression('jpeg-2000', 'image/jp2', 'lossy')],
  ['1.2.840.10008.1.2.4.201', compression('htj2k', 'image/jphc')],
  ['1.2.840.10008.1.2.4.202', compression('htj2k', 'image/jphc')],
  ['1.2.840.10008.1.2.4.203', compression('htj2k', 'image/jphc', 'lossy')],
]);
