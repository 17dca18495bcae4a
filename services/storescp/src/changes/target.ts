// Where a move leads.

import type { Identity, NamedPatient } from '@gantry/identity';
import { isSamePerson } from '@gantry/identity';
import type { ServiceContext } from '@gantry/runtime';
import { HttpError, preferring } from '@gantry/runtime';
import { loadCharts } from '../correct/charts.ts';
import type { Move } from '../filing/edits.ts';
import type { Reassignment, Ruling } from '../filing/ruling.ts';
import { holderOf } from '../filing/ruling.ts';
import { readLeniently } from '../index/attributes.ts';
import { noteMatchedOrder, ordersOf } from '../index/orders.ts';
import { readStudy } from '../index/studies.ts';
import { askWorklist, makeRuling } from '../quarantine/ruling.ts';
import type { WorklistClient } from '../worklist/client.ts';

/** Any of these names it. With none, the images go to a new study of their patient. */
export type MoveTarget = Partial<Reassignment>;

export interface Resolved extends Move {
  ruling: Ruling;
}

export interface Source {
  studyInstanceUid: string;
  patient: NamedPatient;
  accessionNumber: string;
}

/** The orders that a study UID or an accession number leads to. Cancelled ones count only by their UID. */
async function ordersNamed(
  { database }: ServiceContext,
  worklist: WorklistClient,
  source: Source,
  to: MoveTarget,
) {
  const { studyInstanceUid = '', accessionNumber = '', patient = source.patient } = to;
  if (!studyInstanceUid && !accessionNumber) return [];
  const answer = await askWorklist(worklist, { studyInstanceUid, accessionNumber, patient });
  if (answer !== 'unscheduled') await noteMatchedOrder(database, answer);
  const all = await ordersOf(database, studyInstanceUid, [accessionNumber]);
  return all.filter((order) =>
    studyInstanceUid ? order.studyInstanceUid === studyInstanceUid : !order.cancelled,
  );
}

async function samePersonTest({ site, database }: ServiceContext, named: readonly Identity[]) {
  const { charts } = await loadCharts(database, site.current, named);
  return (one: Identity, other: Identity) =>
    isSamePerson(holderOf(charts, one), holderOf(charts, other));
}

async function completed(
  context: ServiceContext,
  worklist: WorklistClient,
  source: Source,
  to: MoveTarget,
  newUid: string,
): Promise<Reassignment> {
  if (!to.studyInstanceUid && !to.accessionNumber) {
    const { patient = source.patient } = to;
    const isSame = await samePersonTest(context, [patient, source.patient]);
    return {
      patient,
      studyInstanceUid: newUid,
      accessionNumber: isSame(patient, source.patient) ? source.accessionNumber : '',
    };
  }
  const study = to.studyInstanceUid && (await readStudy(context.database, to.studyInstanceUid));
  if (study) return { ...to, patient: to.patient ?? study.patient };
  const all = await ordersNamed(context, worklist, source, to);
  const isSame = await samePersonTest(context, [
    ...all.map(({ patient }) => patient),
    to.patient ?? source.patient,
  ]);
  const orders = preferring(
    all,
    ({ patient }) => to.patient !== undefined && isSame(patient, to.patient),
  );
  const [order] = orders;
  if (!order)
    throw new HttpError(
      422,
      to.studyInstanceUid
        ? 'no study and no order has that Study Instance UID'
        : 'no order has that accession number',
    );
  if (orders.some(({ studyInstanceUid }) => studyInstanceUid !== order.studyInstanceUid))
    throw new HttpError(
      409,
      'several orders have that accession number: name the patient, or the study',
    );
  const { studyInstanceUid, accessionNumber } = order;
  return { patient: to.patient ?? order.patient, studyInstanceUid, accessionNumber };
}

async function resolved(
  context: ServiceContext,
  worklist: WorklistClient,
  source: Source,
  target: Reassignment,
): Promise<Resolved> {
  const patient = { ...source.patient, issuerFrom: 'device' } as const;
  const said = { ...source, patient, seriesInstanceUid: '', performedStepUid: '' };
  const ruling = await makeRuling(context, worklist, said, target);
  const { accessionNumber = '' } = ruling;
  const isSame = await samePersonTest(context, [ruling.patient, source.patient]);
  const joined = await readStudy(context.database, ruling.studyInstanceUid);
  return {
    ruling: { ...ruling, accessionNumber },
    accessionNumber,
    toOtherPatient: !isSame(ruling.patient, source.patient),
    toOtherOrder: accessionNumber !== source.accessionNumber,
    joined: joined && readLeniently(joined.attributes),
  };
}

/** `newUid` is that of the study, if it is to be a new one. */
export async function resolveMove(
  context: ServiceContext,
  worklist: WorklistClient,
  source: Source,
  to: MoveTarget,
  newUid: string,
) {
  const target = await completed(context, worklist, source, to, newUid);
  if (target.studyInstanceUid === source.studyInstanceUid)
    throw new HttpError(409, 'the images are in that study already');
  return resolved(context, worklist, source, target);
}

/** Another accession number may mean another order, so the study is filed again under its own UID. */
export async function resolveAccession(
  context: ServiceContext,
  worklist: WorklistClient,
  source: Source,
  accessionNumber: string,
) {
  const owners = (await ordersNamed(context, worklist, source, { accessionNumber })).map(
    ({ patient }) => patient,
  );
  const isSame = await samePersonTest(context, [...owners, source.patient]);
  if (owners.length > 0 && !owners.some((owner) => isSame(owner, source.patient)))
    throw new HttpError(
      409,
      "that accession number is of another patient's order: move the study to it instead",
    );
  return {
    ...(await resolved(context, worklist, source, { ...source, accessionNumber })),
    joined: undefined,
  };
}
