import { combineDateTime, type DataSet, type DicomJson, Tag, toInstant } from '@gantry/dicom';
import type { NamedPatient } from '@gantry/identity';
import type { Patient, StoredSeries, StoredStudy } from '@gantry/proto';
import { sql, type TraceContext, type Transaction } from '@gantry/runtime';
import { readLeniently } from '../catalog/attributes.ts';

/** A series with its study and patient, as events tell of them. */
export interface SeriesState {
  key: number;
  auditedKey: number;
  /** The id of the Patient resource. */
  patientId: string;
  patient: Patient;
  study: StoredStudy;
  series: Omit<StoredSeries, 'instances'>;
  trace: TraceContext;
}

interface Row extends NamedPatient, TraceContext {
  auditedKey: number;
  patientId: string;
  study: Omit<StoredStudy, 'startedAt'>;
  series: Omit<StoredSeries, 'instances' | 'startedAt' | 'laterality'>;
  studyAttributes: DicomJson;
  seriesAttributes: DicomJson;
}

export function instantOf(dataSet: DataSet, date: number, time: number, timeZone: string) {
  const offset = dataSet.string(Tag.TimezoneOffsetFromUTC);
  const value = combineDateTime(dataSet.string(date), dataSet.string(time), offset);
  return value && toInstant(value, timeZone);
}

/** The caller holds the series' lock, which every change to its study or patient also takes. */
export async function loadSeries(
  transaction: Transaction,
  key: number,
  timeZone: string,
): Promise<SeriesState> {
  const [row] = await transaction.query<Row>(sql`
    SELECT
      se.audited_key AS "auditedKey", se.traceparent, st.tracestate, p.fhir_id AS "patientId",
      p.id, p.issuer, p.name, p.birth_date AS "birthDate", p.sex,
      st.attributes AS "studyAttributes", se.attributes AS "seriesAttributes",
      json_build_object(
        'studyInstanceUid', st.uid, 'accessionNumber', st.accession_number,
        'description', st.description, 'referringPhysicianName', st.referring_physician_name,
        'orderId', st.order_id, 'encounterId', st.encounter_id, 'cameWith', st.came_with) AS study,
      json_strip_nulls(json_build_object(
        'seriesInstanceUid', se.uid, 'number', se.number, 'modality', se.modality,
        'description', se.description, 'bodyPart', se.body_part,
        'callingAeTitle', se.calling_ae_title)) AS series
    FROM series se JOIN studies st ON st.key = se.study_key JOIN patients p ON p.key = st.patient_key
    WHERE se.key = ${key}`);
  if (!row) throw new Error(`the index has no series ${key}`);
  const { id, issuer, name, birthDate, sex, traceparent, tracestate } = row;
  const study = readLeniently(row.studyAttributes);
  const series = readLeniently(row.seriesAttributes);
  return {
    key,
    auditedKey: row.auditedKey,
    patientId: row.patientId,
    patient: { identity: { id, issuer }, name, birthDate, sex },
    study: {
      ...row.study,
      cameWith: row.study.cameWith ?? undefined,
      startedAt: instantOf(study, Tag.StudyDate, Tag.StudyTime, timeZone),
    },
    series: {
      ...row.series,
      laterality: series.string(Tag.Laterality) ?? '',
      startedAt: instantOf(series, Tag.SeriesDate, Tag.SeriesTime, timeZone),
    },
    trace: { traceparent, tracestate },
  };
}
