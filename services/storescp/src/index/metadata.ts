import {
  type DataElement,
  DataSet,
  stringifyDicomJson,
  toDicomJson,
  type ValueElement,
} from '@gantry/dicom';
import { MAX_INLINE_BYTES } from './attributes.ts';

const MAX_REMEMBERED = 4096;
const MAX_REMEMBERED_BYTES = 256;

/** The last value of each tag. Few attributes change from one image of a series to the next. */
const remembered = new Map<number, Omit<ValueElement, 'kind' | 'tag'> & { member: string }>();

/** `"tag":{...}`, or nothing for an element that DICOM JSON leaves out. */
function convert(element: DataElement): string {
  const json = toDicomJson(DataSet.from([element]), {
    maxInlineBytes: MAX_INLINE_BYTES,
    bulkDataUri: (path) => `bulk/${path.join('/')}`,
  });
  return stringifyDicomJson(json).slice(1, -1);
}

function memberOf(element: DataElement): string {
  if (element.kind !== 'value' || element.bytes.length > MAX_REMEMBERED_BYTES) {
    return convert(element);
  }
  const { tag, vr, bytes, characterSet } = element;
  const last = remembered.get(tag);
  if (last?.vr === vr && last.characterSet.term === characterSet.term && last.bytes.equals(bytes)) {
    return last.member;
  }
  if (remembered.size >= MAX_REMEMBERED) remembered.clear();
  const member = convert(element);
  // A copy, or the value would keep a whole chunk of its transfer alive.
  remembered.set(tag, { vr, characterSet, member, bytes: Buffer.from(bytes) });
  return member;
}

/** What WADO-RS serves for the instance. It names its series and study even if the file does not. */
export function metadataOf(
  dataSet: DataSet,
  place: { studyInstanceUid: string; seriesInstanceUid: string },
): string {
  const uids = DataSet.of({
    StudyInstanceUID: place.studyInstanceUid,
    SeriesInstanceUID: place.seriesInstanceUid,
  });
  // The sort is stable, so of a repeated tag the first counts.
  const elements = [...uids.elements, ...dataSet.elements].sort((a, b) => a.tag - b.tag);
  const members = elements
    .filter(({ tag }, index) => tag !== elements[index - 1]?.tag)
    .map(memberOf)
    .filter(Boolean);
  return `{${members.join(',')}}`;
}
