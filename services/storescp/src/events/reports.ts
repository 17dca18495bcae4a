import { type DataSet, DicomError, fromDicomJson, Tag } from '@gantry/dicom';
import {
  ReportError,
  readReport,
  reportKindOf,
  runningText,
  summarizeReport,
} from '@gantry/dicom/sr';
import type { ReportStored } from '@gantry/proto';
import { type ServiceContext, type Sql, sql, type Transaction } from '@gantry/runtime';
import { readStoredHeader } from '../outgoing/open.ts';
import { objectColumns, type StoredObject } from '../outgoing/stored-object.ts';
import { instantOf, type SeriesState } from './series-state.ts';
import { nextVersion } from './version.ts';

type Content = Pick<
  ReportStored,
  'title' | 'complete' | 'verified' | 'writtenAt' | 'text' | 'measurements'
>;

const NO_CONTENT: Content = {
  title: undefined,
  writtenAt: undefined,
  complete: false,
  verified: false,
  text: '',
  measurements: [],
};

/** An event must fit a broker's message, which is 1 MB by default. */
const MAX_TEXT_LENGTH = 150_000;
const MAX_MEASUREMENTS = 2_000;

export function contentOf(dataSet: DataSet, timeZone: string): Content {
  const report = readReport(dataSet);
  const { title, status, measurements } = summarizeReport(report);
  const text = runningText(report);
  return {
    title,
    complete: status?.completion === 'COMPLETE',
    verified: status?.verification === 'VERIFIED',
    writtenAt: instantOf(dataSet, Tag.ContentDate, Tag.ContentTime, timeZone),
    text: text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)} [cut short]` : text,
    measurements: measurements.slice(0, MAX_MEASUREMENTS).flatMap(({ position, concept, unit }) => {
      const item = report.items.get(position);
      return item?.type === 'NUM' && item.number ? { concept, unit, value: item.number } : [];
    }),
  };
}

/** The file has each number as it was written; the index will do while the file is out of reach. */
async function dataSetOf({ blobs }: ServiceContext, transaction: Transaction, row: StoredObject) {
  try {
    return (await readStoredHeader(blobs, row)).object.dataSet;
  } catch {
    const [indexed] = await transaction.query<{ metadata: unknown }>(sql`
      SELECT metadata::json FROM instances WHERE key = ${row.key}`);
    return fromDicomJson(indexed?.metadata, { bulkData: () => undefined });
  }
}

/** `which` is a condition over `instances i`, `series se` and `studies st`. */
export async function announceReports(
  context: ServiceContext,
  transaction: Transaction,
  { key, patientId, patient, study }: SeriesState,
  { which, hidden }: { which: Sql; hidden: boolean },
): Promise<void> {
  const classes = await transaction.query<{ uid: string }>(sql`
    SELECT DISTINCT sop_class_uid AS uid FROM instances WHERE series_key = ${key}`);
  const reportClasses = classes
    .map(({ uid }) => uid)
    .filter((uid) => reportKindOf(uid) && !reportKindOf(uid)?.keyObject);
  if (reportClasses.length === 0) return;
  const reports = await transaction.query<StoredObject>(sql`
    SELECT ${objectColumns}
    FROM instances i JOIN series se ON se.key = i.series_key JOIN studies st ON st.key = se.study_key
    WHERE i.sop_class_uid = ANY(${reportClasses}) AND (${which})`);
  for (const row of reports) {
    const { sopInstanceUid } = row;
    let content = NO_CONTENT;
    try {
      const { timeZone } = context.site.current.spec;
      if (!hidden) content = contentOf(await dataSetOf(context, transaction, row), timeZone);
    } catch (error) {
      if (!(error instanceof ReportError || error instanceof DicomError)) throw error;
      context.log.warn({ sopInstanceUid }, 'a stored report has no readable content');
      continue;
    }
    const version = await nextVersion(transaction);
    const event = { ...content, sopInstanceUid, version, patient, study, hidden };
    transaction.publish('ReportStored', patientId, event);
  }
}
