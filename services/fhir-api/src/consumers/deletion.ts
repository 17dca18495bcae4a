// What the archive has deleted, or removed for good.

import type { ReportStored, SeriesStored } from '@gantry/proto';
import type { Transaction } from '@gantry/runtime';
import { imagingStudyResourceId, resourceId } from '@gantry/runtime';
import { forgetPastVersions, withholdPastVersions } from '../store/filing.ts';
import type { ResourceStore } from '../store/store.ts';

/** Leaves only the study's present version, and deletes that if it has no images. */
export async function purgeStudy(
  store: ResourceStore,
  transaction: Transaction,
  { study, version }: SeriesStored,
): Promise<void> {
  if (!study) throw new Error('the event names no study');
  const id = imagingStudyResourceId(study.studyInstanceUid);
  const stored = await store.change(transaction, 'ImagingStudy', id, ({ sources }) =>
    (sources.purged?.version ?? -1) >= version
      ? undefined
      : {
          sources: { ...sources, purged: { version } },
          resource: sources.withdrawn ? null : undefined,
        },
  );
  if (stored) await forgetPastVersions(transaction, stored.key);
}

export const reportIdOf = (sopInstanceUid: string) =>
  resourceId('DiagnosticReport', 'dicom', sopInstanceUid);
export const measurementIdOf = (sopInstanceUid: string, index: number) =>
  resourceId('Observation', 'dicom', sopInstanceUid, String(index));

/** Deletes a report and its measurements, unless a later event has brought them back. With `purged`, their history too. */
export async function deleteReport(
  store: ResourceStore,
  transaction: Transaction,
  { sopInstanceUid, version, purged }: ReportStored,
): Promise<void> {
  const remove = async (type: string, id: string) => {
    const stored = await store.change(transaction, type, id, ({ sources, stored }) => {
      const isNews =
        (sources.report?.version ?? -1) < version && (stored || type !== 'Observation');
      return isNews ? { resource: null, sources: { ...sources, report: { version } } } : undefined;
    });
    if (stored) await (purged ? forgetPastVersions : withholdPastVersions)(transaction, stored.key);
    return stored;
  };
  await remove('DiagnosticReport', reportIdOf(sopInstanceUid));
  for (let index = 0; await remove('Observation', measurementIdOf(sopInstanceUid, index)); )
    index++;
}
