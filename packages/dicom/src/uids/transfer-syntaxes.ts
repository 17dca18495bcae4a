import { nameFromKeyword } from './uid.ts';

/** The transfer syntaxes of PS3.6 annex A that can be stored, and one private syntax of GE's. */
export const TransferSyntax = {
  ImplicitVRLittleEndian: '1.2.840.10008.1.2',
  ExplicitVRLittleEndian: '1.2.840.10008.1.2.1',
  EncapsulatedUncompressedExplicitVRLittleEndian: '1.2.840.10008.1.2.1.98',
  DeflatedExplicitVRLittleEndian: '1.2.840.10008.1.2.1.99',
  ExplicitVRBigEndian: '1.2.840.10008.1.2.2',
  JPEGBaseline8Bit: '1.2.840.10008.1.2.4.50',
  JPEGExtended12Bit: '1.2.840.10008.1.2.4.51',
  JPEGExtended35: '1.2.840.10008.1.2.4.52',
  JPEGSpectralSelectionNonHierarchical68: '1.2.840.10008.1.2.4.53',
  JPEGSpectralSelectionNonHierarchical79: '1.2.840.10008.1.2.4.54',
  JPEGFullProgressionNonHierarchical1012: '1.2.840.10008.1.2.4.55',
  JPEGFullProgressionNonHierarchical1113: '1.2.840.10008.1.2.4.56',
  JPEGLossless: '1.2.840.10008.1.2.4.57',
  JPEGLosslessNonHierarchical15: '1.2.840.10008.1.2.4.58',
  JPEGExtendedHierarchical1618: '1.2.840.10008.1.2.4.59',
  JPEGExtendedHierarchical1719: '1.2.840.10008.1.2.4.60',
  JPEGSpectralSelectionHierarchical2022: '1.2.840.10008.1.2.4.61',
  JPEGSpectralSelectionHierarchical2123: '1.2.840.10008.1.2.4.62',
  JPEGFullProgressionHierarchical2426: '1.2.840.10008.1.2.4.63',
  JPEGFullProgressionHierarchical2527: '1.2.840.10008.1.2.4.64',
  JPEGLosslessHierarchical28: '1.2.840.10008.1.2.4.65',
  JPEGLosslessHierarchical29: '1.2.840.10008.1.2.4.66',
  JPEGLosslessSV1: '1.2.840.10008.1.2.4.70',
  JPEGLSLossless: '1.2.840.10008.1.2.4.80',
  JPEGLSNearLossless: '1.2.840.10008.1.2.4.81',
  JPEG2000Lossless: '1.2.840.10008.1.2.4.90',
  JPEG2000: '1.2.840.10008.1.2.4.91',
  JPEG2000MCLossless: '1.2.840.10008.1.2.4.92',
  JPEG2000MC: '1.2.840.10008.1.2.4.93',
  JPIPReferenced: '1.2.840.10008.1.2.4.94',
  JPIPReferencedDeflate: '1.2.840.10008.1.2.4.95',
  MPEG2MPML: '1.2.840.10008.1.2.4.100',
  MPEG2MPMLF: '1.2.840.10008.1.2.4.100.1',
  MPEG2MPHL: '1.2.840.10008.1.2.4.101',
  MPEG2MPHLF: '1.2.840.10008.1.2.4.101.1',
  MPEG4HP41: '1.2.840.10008.1.2.4.102',
  MPEG4HP41F: '1.2.840.10008.1.2.4.102.1',
  MPEG4HP41BD: '1.2.840.10008.1.2.4.103',
  MPEG4HP41BDF: '1.2.840.10008.1.2.4.103.1',
  MPEG4HP422D: '1.2.840.10008.1.2.4.104',
  MPEG4HP422DF: '1.2.840.10008.1.2.4.104.1',
  MPEG4HP423D: '1.2.840.10008.1.2.4.105',
  MPEG4HP423DF: '1.2.840.10008.1.2.4.105.1',
  MPEG4HP42STEREO: '1.2.840.10008.1.2.4.106',
  MPEG4HP42STEREOF: '1.2.840.10008.1.2.4.106.1',
  HEVCMP51: '1.2.840.10008.1.2.4.107',
  HEVCM10P51: '1.2.840.10008.1.2.4.108',
  HTJ2KLossless: '1.2.840.10008.1.2.4.201',
  HTJ2KLosslessRPCL: '1.2.840.10008.1.2.4.202',
  HTJ2K: '1.2.840.10008.1.2.4.203',
  JPIPHTJ2KReferenced: '1.2.840.10008.1.2.4.204',
  JPIPHTJ2KReferencedDeflate: '1.2.840.10008.1.2.4.205',
  RLELossless: '1.2.840.10008.1.2.5',
  JPEGXLLossless: '1.2.840.10008.1.2.4.110',
  JPEGXLJPEGRecompression: '1.2.840.10008.1.2.4.111',
  JPEGXL: '1.2.840.10008.1.2.4.112',
  DeflatedImageFrameCompression: '1.2.840.10008.1.2.8.1',
  GEImplicitVRBigEndianPixels: '1.2.840.113619.5.2',
} as const;

export interface TransferSyntaxInfo {
  readonly uid: string;
  readonly keyword: string;
  readonly name: string;
  readonly explicitVr: boolean;
  readonly bigEndian: boolean;
  /** Pixel Data is big endian, whatever the rest is. */
  readonly bigEndianPixels: boolean;
  /** The whole data set is compressed with deflate. */
  readonly deflated: boolean;
  /** Pixel Data is a series of fragments. */
  readonly encapsulated: boolean;
  /** Pixel Data is a plain array, so the writer can convert to and from this syntax. */
  readonly native: boolean;
  /** The syntax allows lossy compression. */
  readonly lossy: boolean;
  readonly video: boolean;
  readonly retired: boolean;
  /** Defined by the standard, not by a vendor. */
  readonly standard: boolean;
}

function describe(keyword: string, uid: string): TransferSyntaxInfo {
  const native = /^(Implicit|Explicit|DeflatedExplicit|GE)/.test(keyword);
  const bigEndian = uid === TransferSyntax.ExplicitVRBigEndian;
  const video = /^(MPEG|HEVC)/.test(keyword);
  return {
    uid,
    keyword,
    name: nameFromKeyword(keyword),
    explicitVr: !keyword.includes('Implicit'),
    bigEndian,
    bigEndianPixels: keyword.includes('BigEndian'),
    deflated: /^DeflatedExplicit|Deflate$/.test(keyword),
    encapsulated: !native && !keyword.startsWith('JPIP'),
    native,
    lossy: video || (/^(JP|HTJ2K)/.test(keyword) && !/(?<!Near)Lossless/.test(keyword)),
    video,
    retired: bigEndian || /Hierarchical|Extended35/.test(keyword),
    standard: uid.startsWith('1.2.840.10008.'),
  };
}

let known: Map<string, TransferSyntaxInfo> | undefined;

function table(): Map<string, TransferSyntaxInfo> {
  known ??= new Map(Object.entries(TransferSyntax).map(([key, uid]) => [uid, describe(key, uid)]));
  return known;
}

export const lookupTransferSyntax = (uid: string): TransferSyntaxInfo | undefined =>
  table().get(uid);

/** Like `lookupTransferSyntax`, but takes an unknown syntax as encapsulated (PS3.5 annex A.4). */
export function encodingOf(uid: string): TransferSyntaxInfo {
  return table().get(uid) ?? { ...describe('Unknown', uid), lossy: true };
}
