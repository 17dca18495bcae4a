import { type DataSet, DicomError, fromDicomJson, Tag, withKnownVrs } from '@gantry/dicom';
import {
  ReportError,
  readReport,
  reportKindOf,
  runningText,
  summarizeReport,
} from '@gantry/dicom/sr';
import type { ReportStored } from '@gantry/proto';
import type { ServiceContext, Transaction } from '@gantry/runtime';
import { publishWithdrawal } from '../index/announcements.ts';
import { readMetadataOf } from '../index/instance-metadata.ts';
import type { Which } from '../index/series.ts';
import { nextVersion, objectsOfSeries } from '../index/series.ts';
import type { StoredObject } from '../index/stored-object.ts';
import { receivedHeader } from '../integrity/open-file.ts';
import { instantOf, type SeriesState } from './series-state.ts';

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

function contentOf(dataSet: DataSet, timeZone: string): Content {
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
async function dataSetOf(context: ServiceContext, transaction: Transaction, row: StoredObject) {
  try {
    return withKnownVrs((await receivedHeader(context, row)).object.dataSet);
  } catch {
    return fromDicomJson(await readMetadataOf(transaction, row.key), { bulkData: () => undefined });
  }
}

export const isReport = (uid: string) =>
  Boolean(reportKindOf(uid) && !reportKindOf(uid)?.keyObject);

/** All of a series' reports, under the version of the series' own event. */
export async function announceReports(
  context: ServiceContext,
  transaction: Transaction,
  { key, patientId, patient, study }: SeriesState,
  version: number,
): Promise<void> {
  for (const row of await objectsOfSeries(transaction, key, isReport)) {
    const { sopInstanceUid } = row;
    try {
      const content = contentOf(
        await dataSetOf(context, transaction, row),
        context.site.current.spec.timeZone,
      );
      transaction.publish('ReportStored', patientId, {
        ...content,
        sopInstanceUid,
        version,
        patient,
        study,
        ...{ hidden: false, deleted: false, purged: false },
      });
    } catch (error) {
      if (!(error instanceof ReportError || error instanceof DicomError)) throw error;
      context.log.warn({ sopInstanceUid }, 'a stored report has no readable content');
    }
  }
}

/** Those among the instances that are leaving a series. */
export async function announceHiddenReports(
  transaction: Transaction,
  { key, patientId, patient, study }: SeriesState,
  leaving: Which,
  deleted: boolean,
): Promise<void> {
  for (const { sopInstanceUid } of await objectsOfSeries(transaction, key, isReport, leaving)) {
    const version = await nextVersion(transaction);
    const event = {
      ...NO_CONTENT,
      sopInstanceUid,
      version,
      patient,
      study,
      hidden: true,
      deleted,
      purged: false,
    };
    publishWithdrawal(transaction, 'ReportStored', { uid: sopInstanceUid, patientId }, event);
  }
}
