import { lookupTag } from '../dictionary/lookup.ts';
import { groupOf, isPrivate, tagToHex } from '../dictionary/tags.ts';
import { WellKnownInstance } from '../uids/service-classes.ts';
import { SopClass } from '../uids/sop-classes.ts';
import { TransferSyntax } from '../uids/transfer-syntaxes.ts';
import { UID_SPELLINGS } from './uid-spellings.ts';

const DICOM_ROOT = '1.2.840.10008.';

const SYNTAX_TITLES: Partial<Record<string, string>> = {
  [TransferSyntax.ImplicitVRLittleEndian]: 'Little Endian Implicit',
  [TransferSyntax.ExplicitVRLittleEndian]: 'Little Endian Explicit',
  [TransferSyntax.ExplicitVRBigEndian]: 'Big Endian Explicit',
  [TransferSyntax.DeflatedExplicitVRLittleEndian]: 'Deflated Explicit VR Little Endian',
  [TransferSyntax.JPEGBaseline8Bit]: 'JPEG Baseline',
  [TransferSyntax.JPEGLosslessSV1]: 'JPEG Lossless, Non-hierarchical, 1st Order Prediction',
  [TransferSyntax.RLELossless]: 'RLE Lossless',
  [TransferSyntax.JPEGLSLossless]: 'JPEG-LS Lossless',
  [TransferSyntax.JPEGLSNearLossless]: 'JPEG-LS Lossy (Near-lossless)',
  [TransferSyntax.JPEG2000Lossless]: 'JPEG 2000 (Lossless only)',
  [TransferSyntax.JPEG2000]: 'JPEG 2000 (Lossless or Lossy)',
  [TransferSyntax.JPEG2000MCLossless]:
    'JPEG 2000 Part 2 Multicomponent Image Compression (Lossless only)',
  [TransferSyntax.JPEG2000MC]:
    'JPEG 2000 Part 2 Multicomponent Image Compression (Lossless or Lossy)',
  [TransferSyntax.JPIPReferenced]: 'JPIP Referenced',
  [TransferSyntax.JPIPReferencedDeflate]: 'JPIP Referenced Deflate',
  [TransferSyntax.MPEG2MPML]: 'MPEG2 Main Profile @ Main Level',
  [TransferSyntax.MPEG2MPHL]: 'MPEG2 Main Profile @ High Level',
  [TransferSyntax.MPEG4HP41]: 'MPEG-4 AVC/H.264 High Profile / Level 4.1',
  [TransferSyntax.MPEG4HP41BD]: 'MPEG-4 AVC/H.264 BD-compatible High Profile / Level 4.1',
  [TransferSyntax.MPEG4HP422D]: 'MPEG-4 AVC/H.264 High Profile / Level 4.2 For 2D Video',
  [TransferSyntax.MPEG4HP423D]: 'MPEG-4 AVC/H.264 High Profile / Level 4.2 For 3D Video',
  [TransferSyntax.MPEG4HP42STEREO]: 'MPEG-4 AVC/H.264 Stereo High Profile / Level 4.2',
  [TransferSyntax.HEVCMP51]: 'HEVC/H.265 Main Profile / Level 5.1',
  [TransferSyntax.HEVCM10P51]: 'HEVC/H.265 Main 10 Profile / Level 5.1',
  [TransferSyntax.GEImplicitVRBigEndianPixels]:
    'Private GE Little Endian Implicit with big endian pixel data',
};

let keywords: Map<string, string> | undefined;

/** The name of a well-known UID in DCMTK's spelling, such as `LittleEndianExplicit`. */
export function uidName(uid: string): string | undefined {
  if (uid === TransferSyntax.GEImplicitVRBigEndianPixels) {
    return 'PrivateGELittleEndianImplicitWithBigEndianPixelData';
  }
  const [, suffix] = /^([\d.]+)$/.exec(uid.slice(DICOM_ROOT.length)) ?? [];
  if (!uid.startsWith(DICOM_ROOT) || !suffix) return undefined;
  keywords ??= new Map(
    [SopClass, WellKnownInstance, TransferSyntax]
      .flatMap((table) => Object.entries<string>(table))
      .map(([keyword, known]) => [known, keyword]),
  );
  return UID_SPELLINGS[suffix] ?? keywords.get(uid);
}

/** The title of a transfer syntax in DCMTK's spelling, such as `Little Endian Explicit`. */
export function transferSyntaxTitle(uid = ''): string {
  const spelled = uidName(uid)?.replace(/^JPEG(.*):Process/, (_, kind: string) => {
    return `JPEG ${kind.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').replace(':', ', ')}, Process `;
  });
  return SYNTAX_TITLES[uid] ?? spelled ?? 'Unknown Transfer Syntax';
}

export function elementName(tag: number, creator?: string): string {
  const entry = lookupTag(tag, creator);
  if (!entry) return 'Unknown Tag & Data';
  if (isPrivate(tag) && groupOf(tag) <= 0x0007) {
    return entry.keyword.replace(/^Private(Creator)?/, (all, own) => `Illegal${own ? all : ''}`);
  }
  return `${entry.retired ? 'RETIRED_' : ''}${entry.keyword.replaceAll(' ', '')}`;
}

/** `0020,000d`. */
export function tagText(tag: number): string {
  const hex = tagToHex(tag).toLowerCase();
  return `${hex.slice(0, 4)},${hex.slice(4)}`;
}
