import { combineDateTime, type DataSet, Tag, toInstant } from '@gantry/dicom';
import type { Patient, StoredSeries, StoredStudy } from '@gantry/proto';
import type { TraceContext, Transaction } from '@gantry/runtime';
import { readLeniently } from '../index/attributes.ts';
import { readSeries } from '../index/series.ts';

/** A series with its study and patient, as events tell of them. */
export interface SeriesState {
  key: number;
  /** The id of the Patient resource. */
  patientId: string;
  patient: Patient;
  study: StoredStudy;
  series: Omit<StoredSeries, 'instances'>;
  trace: TraceContext;
  /** As the index has them. */
  studyAttributes: DataSet;
  copiesKnown: boolean;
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
  const row = await readSeries(transaction, key);
  const { id, issuer, name, birthDate, sex, traceparent, tracestate } = row;
  const study = readLeniently(row.studyAttributes);
  const series = readLeniently(row.seriesAttributes);
  return {
    key,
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
    studyAttributes: study,
    copiesKnown: row.copiesKnown,
  };
}
