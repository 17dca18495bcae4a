// Tells those who were sent images that they have been rejected or moved.

import { DataSet, formatDateTime, fromInstant, Tag, writeDataSet } from '@gantry/dicom';
import { UNIDENTIFIED } from '@gantry/identity';
import type { Queryable, ServiceContext, Transaction } from '@gantry/runtime';
import type { SeriesState } from '../announce/series-state.ts';
import type { Change } from '../filing/change.ts';
import { copySeriesUid, copyUid } from '../filing/recalled-copy.ts';
import type { RejectedInstance } from '../filing/rejection-note.ts';
import { writeRejectionNote } from '../filing/rejection-note.ts';
import type { Recipient } from '../index/copies.ts';
import { addRecalls, queueNote, recallsOf, recipientsOf } from '../index/copies.ts';
import type { MovedImage } from '../index/withdrawal.ts';
import { forwardTargets } from '../rules/forwarding.ts';
import type { Withdrawn } from './withdraw.ts';

const studyModule = [
  'StudyDate',
  'StudyTime',
  'StudyID',
  'AccessionNumber',
  'ReferringPhysicianName',
] as const;

function headerOf({ patient, study, studyAttributes }: SeriesState): DataSet {
  const header = DataSet.of({
    PatientName: patient.name,
    PatientID: patient.identity?.issuer === UNIDENTIFIED ? '' : patient.identity?.id,
    IssuerOfPatientID:
      patient.identity?.issuer === UNIDENTIFIED ? undefined : patient.identity?.issuer || undefined,
    PatientBirthDate: patient.birthDate,
    PatientSex: patient.sex,
    StudyInstanceUID: study.studyInstanceUid,
  });
  for (const keyword of studyModule)
    header.set(Tag[keyword], studyAttributes.strings(Tag[keyword]));
  return header;
}

export async function recipientsOfSeries(
  { site }: ServiceContext,
  database: Queryable,
  { study, series, copiesKnown }: SeriesState,
  images: readonly Pick<MovedImage, 'callingAeTitle' | 'sopClassUid'>[],
): Promise<Recipient[]> {
  const known = await recipientsOf(database, study.studyInstanceUid, series.seriesInstanceUid);
  const assumed = copiesKnown
    ? []
    : images.flatMap((image) =>
        forwardTargets(site.current, { ...image, modality: series.modality }),
      );
  return [
    ...new Map(
      [...known, ...assumed].map((one) => [`${one.destination} ${one.project}`, one]),
    ).values(),
  ];
}

/** Queues one note for each study and recipient. The device that sent a note is not told of it. */
export async function recall(
  context: ServiceContext,
  transaction: Transaction,
  change: Change,
  withdrawn: readonly Withdrawn[],
): Promise<void> {
  const notes = new Map<
    string,
    { to: Recipient; header: DataSet; instances: RejectedInstance[] }
  >();
  const sender = change.kind === 'reject' && change.note ? change.agent.name : undefined;
  for (const { series, images } of withdrawn) {
    const { studyInstanceUid } = series.study;
    const uids = images.map(({ uid }) => uid);
    for (const to of await recipientsOfSeries(context, transaction, series, images)) {
      const earlier = await recallsOf(transaction, to, uids);
      await addRecalls(transaction, to, uids, change.kind !== 'reject');
      if (to.destination === sender) continue;
      const key = JSON.stringify([studyInstanceUid, to]);
      const note = notes.get(key) ?? { to, header: headerOf(series), instances: [] };
      notes.set(key, note);
      for (const { uid, sopClassUid } of images) {
        const seriesInstanceUid = copySeriesUid(
          studyInstanceUid,
          series.series.seriesInstanceUid,
          earlier.get(uid),
        );
        note.instances.push({
          sopClassUid,
          seriesInstanceUid,
          sopInstanceUid: copyUid(uid, earlier.get(uid)),
        });
      }
    }
  }
  const title = change.kind === 'reject' ? change.title : 'patient-safety';
  const now = formatDateTime(fromInstant(new Date(), context.site.current.spec.timeZone));
  for (const { to, header, instances } of notes.values())
    await queueNote(
      transaction,
      change.id,
      to,
      writeDataSet(writeRejectionNote(title, header, instances, now)),
    );
}
