import type { DataSet } from '../data-set/data-set.ts';
import { elementOf, groupOf, Tag } from '../dictionary/tags.ts';
import { lookupSopClass } from '../uids/sop-classes.ts';
import type { Project } from './project.ts';

const SECONDARY_CAPTURE = /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.7(\.|$)/;
/** Their devices record a screen or a camera, or else a label. */
const CAPTURING = new Set(
  'BDUS DMS DOC ES GM HC IVOCT IVUS OCT OP OPT OT RF SC SM US XA XC'.split(' '),
);
const SCREEN = /SCREEN|DOSE|REPORT|PROTOCOL|CAPTURE/;

export const isOverlay = (tag: number) => (groupOf(tag) & 0xff01) === 0x6000;

function hasOverlayInPixels(dataSet: DataSet): boolean {
  const bitsAllocated = elementOf(Tag.OverlayBitsAllocated);
  return dataSet.elements.some(
    ({ tag }) =>
      isOverlay(tag) && elementOf(tag) === bitsAllocated && Number(dataSet.number(tag)) > 1,
  );
}

function whyLikely(dataSet: DataSet, sopClassUid: string): string | undefined {
  const modality = dataSet.string(Tag.Modality)?.toUpperCase() ?? '';
  if (SECONDARY_CAPTURE.test(sopClassUid) || dataSet.string(Tag.ConversionType))
    return 'it is a secondary capture';
  if (lookupSopClass(sopClassUid)?.kind === 'video') return 'it is a video';
  if (CAPTURING.has(modality)) return `its modality is ${modality}`;
  if (SCREEN.test(dataSet.text(Tag.ImageType) ?? '')) return 'it is a saved screen';
  return Number(dataSet.number(Tag.SamplesPerPixel)) > 1 ? 'it is in colour' : undefined;
}

/** Why an object could still name its patient after its attributes have been cleaned. */
export function reasonToHoldBack(
  dataSet: DataSet,
  { burnedInText }: Pick<Project, 'burnedInText'>,
): string | undefined {
  const sopClassUid = dataSet.string(Tag.SOPClassUID) ?? '';
  const known = lookupSopClass(sopClassUid);
  if (/^Encapsulated/.test(known?.name ?? '')) return 'it is a document, which cannot be cleaned';
  if (burnedInText === 'Allow') return undefined;
  if (!known) return 'its SOP class is not known, so it may hold anything';
  if (hasOverlayInPixels(dataSet)) return 'it has an overlay in its pixels';
  const declared = dataSet.string(Tag.BurnedInAnnotation)?.toUpperCase();
  if (declared === 'YES') return 'it declares burned-in text';
  if (declared === 'NO' || (known.kind !== 'image' && known.kind !== 'video')) return undefined;
  const why = whyLikely(dataSet, sopClassUid);
  return why && `it is likely to have burned-in text, as ${why}`;
}
