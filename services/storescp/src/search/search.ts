import { DataSet, type DicomJson, tagToHex, toDicomJson, vrOf } from '@gantry/dicom';
import { matches, type QueryKey } from '@gantry/dicom/matching';
import type { Queryable } from '@gantry/runtime';
import { readLeniently } from '../index/attributes.ts';
import type { Candidate, Search } from '../index/query/candidates.ts';
import { candidates, SEARCH_PAGE_ROWS } from '../index/query/candidates.ts';
import { planQuery } from '../index/query/conditions.ts';

export interface Match {
  /** Of the Patient resource. */
  patientId: string;
  /** The study, series and SOP Instance UIDs, down to the level of the search. */
  uids: string[];
  /** All that is indexed of the match and of what it belongs to. */
  attributes: DicomJson;
}

function matchOf(row: Candidate, metadata = '{}'): Match {
  const [PatientID, IssuerOfPatientID, PatientName, PatientBirthDate, PatientSex] = row.patient;
  const [StudyInstanceUID, SeriesInstanceUID, SOPInstanceUID] = row.uids;
  const identity = DataSet.of({
    ...{ PatientID, IssuerOfPatientID, PatientName, PatientBirthDate, PatientSex },
    ...{ StudyInstanceUID, SeriesInstanceUID, SOPInstanceUID },
    InstanceAvailability: row.damaged ? 'UNAVAILABLE' : 'ONLINE',
  });
  // The study and series speak for their instances, which may disagree with each other.
  const attributes: DicomJson = Object.assign(
    JSON.parse(metadata),
    row.series,
    row.study,
    toDicomJson(identity),
  );
  for (const [number, Value] of Object.entries(row.computed)) {
    const vr = vrOf(Number(number));
    attributes[tagToHex(Number(number))] = Value.length ? { vr, Value } : { vr };
  }
  return { patientId: row.patientId, uids: row.uids, attributes };
}

/** The attributes that the keys name. */
export function dataSetOf(attributes: DicomJson, keys: readonly QueryKey[]): DataSet {
  const timeTags = keys.flatMap(({ condition }) =>
    condition.kind === 'period' ? [condition.timeTag] : [],
  );
  return readLeniently(attributes, [...keys.map(({ tag }) => tag), ...timeTags].map(tagToHex));
}

/** The matches in batches, of which some may be empty. Studies come newest first. */
export async function* searchArchive(database: Queryable, search: Search): AsyncGenerator<Match[]> {
  const { where, remaining } = planQuery(search.level, search.keys);
  const { offset = 0, expected = SEARCH_PAGE_ROWS, timeZone } = search;
  let skip = remaining.length ? offset : 0;
  const firstPage = Math.min(expected + skip, SEARCH_PAGE_ROWS);
  for await (const batch of candidates(database, search, where, offset - skip, firstPage)) {
    const found = batch
      .map(([row, metadata]) => matchOf(row, metadata))
      .filter(({ attributes }) => matches(remaining, dataSetOf(attributes, remaining), timeZone));
    yield found.slice(skip);
    skip = Math.max(0, skip - found.length);
  }
}
