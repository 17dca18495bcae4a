import { Tag } from '@gantry/dicom';
import { type Sql, sql } from '@gantry/runtime';
import type { Level } from './levels.ts';

const seriesOfStudy = sql`series s WHERE s.study_key = st.key`;
const instancesOfStudy = sql`series s JOIN instances n ON n.series_key = s.key WHERE s.study_key = st.key`;
const seriesOfPatient = sql`studies t JOIN series s ON s.study_key = t.key`;

const count = (rows: Sql) => sql`(SELECT ARRAY[count(*)] FROM ${rows})`;

/** Attributes that no instance holds (PS3.4 table C.3-1), each as an SQL array of its values. */
export const computedAttributes: readonly { tag: number; level: Level; values: Sql }[] = [
  {
    tag: Tag.NumberOfPatientRelatedStudies,
    level: 'PATIENT',
    values: count(sql`studies t WHERE t.patient_key = p.key`),
  },
  {
    tag: Tag.NumberOfPatientRelatedSeries,
    level: 'PATIENT',
    values: count(sql`${seriesOfPatient} WHERE t.patient_key = p.key`),
  },
  {
    tag: Tag.NumberOfPatientRelatedInstances,
    level: 'PATIENT',
    values: count(
      sql`${seriesOfPatient} JOIN instances n ON n.series_key = s.key WHERE t.patient_key = p.key`,
    ),
  },
  { tag: Tag.NumberOfStudyRelatedSeries, level: 'STUDY', values: count(seriesOfStudy) },
  { tag: Tag.NumberOfStudyRelatedInstances, level: 'STUDY', values: count(instancesOfStudy) },
  {
    tag: Tag.ModalitiesInStudy,
    level: 'STUDY',
    values: sql`ARRAY(SELECT DISTINCT s.modality FROM ${seriesOfStudy} AND s.modality <> '' ORDER BY 1)`,
  },
  {
    tag: Tag.SOPClassesInStudy,
    level: 'STUDY',
    values: sql`ARRAY(SELECT DISTINCT n.sop_class_uid FROM ${instancesOfStudy} ORDER BY 1)`,
  },
  {
    tag: Tag.NumberOfSeriesRelatedInstances,
    level: 'SERIES',
    values: count(sql`instances n WHERE n.series_key = se.key`),
  },
  {
    tag: Tag.AvailableTransferSyntaxUID,
    level: 'IMAGE',
    values: sql`ARRAY[i.transfer_syntax_uid]`,
  },
];
