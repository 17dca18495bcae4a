import {
  type Charts,
  type Demographics,
  type Identity,
  identityOf,
  isSamePerson,
  isSetAside,
  NO_DEMOGRAPHICS,
  type Patients,
  type Person,
} from '@gantry/identity';
import { HttpError, type ServiceContext, sql, type Transaction } from '@gantry/runtime';
import type { Ruling } from '../files/decisions.ts';
import { loadCharts } from '../filing/charts.ts';
import { type Said, saidBy } from '../filing/claims.ts';
import { lockStudy } from '../filing/study.ts';
import { derivedUid, type Image } from '../ingest/image.ts';
import { noteMatchedOrder, ordersOf } from '../orders/orders.ts';
import type { OrderAnswer, WorklistClient } from '../orders/worklist-client.ts';

export interface Reassignment {
  patient: Identity & Partial<Demographics>;
  studyInstanceUid?: string;
  accessionNumber?: string;
}

/** Who has a claim on a Study Instance UID, and under which accession number. */
interface Claimant {
  person: Person;
  accessionNumber: string;
  /** False for an order that only the accession number led to. */
  byUid: boolean;
}

/** The ID's present holder, or the patient whom images have begun a chart for. */
const holderOf = (charts: Charts, identity: Identity) =>
  charts.of({ ...identity, ...NO_DEMOGRAPHICS });

function releasedTo(charts: Charts, { patient, standIn }: Said, claimants: Claimant[]): Person {
  const named = claimants.find(
    ({ person }) => !isSetAside(person) && charts.mismatch(person, patient) !== 'identity',
  );
  const own = patient.id || !standIn ? patient : standIn;
  const person = named?.person ?? holderOf(charts, own);
  const isBlank = !Object.values(charts.shown(person)).some(Boolean);
  return isBlank ? charts.of({ ...patient, ...own }) : person;
}

function reassignedTo(charts: Charts, patients: Patients, { patient }: Reassignment): Person {
  const known = holderOf(charts, patient);
  if (patients.find(patient) || charts.hasImages(known)) return known;
  if (patient.name) return charts.of({ ...NO_DEMOGRAPHICS, ...patient });
  throw new HttpError(422, 'the archive knows no such patient: check the issuer, or give a name');
}

function place(said: Said, to: Person, claimants: Claimant[], wish?: Reassignment) {
  const uid = wish?.studyInstanceUid ?? said.studyInstanceUid;
  const claimant = claimants.find(({ person }) => isSamePerson(person, to)) ?? claimants[0];
  if (!claimant || isSamePerson(claimant.person, to)) {
    const adopted = wish?.studyInstanceUid ? claimant?.accessionNumber : undefined;
    return { studyInstanceUid: uid, accessionNumber: wish?.accessionNumber ?? adopted };
  }
  if (claimant.byUid ? wish?.studyInstanceUid : wish?.accessionNumber) {
    throw new HttpError(409, 'that study or order is of another patient');
  }
  // The UID and the accession number stay with the patient for whom they were issued.
  const { issuer, id } = to.identity;
  return {
    studyInstanceUid: claimant.byUid ? derivedUid('moved', uid, issuer, id) : uid,
    accessionNumber: wish?.accessionNumber ?? '',
  };
}

async function rule(
  { site }: ServiceContext,
  transaction: Transaction,
  said: Said,
  wish?: Reassignment,
) {
  const uid = wish?.studyInstanceUid ?? said.studyInstanceUid;
  const study = await lockStudy(transaction, uid);
  const all = await ordersOf(transaction, uid, [wish?.accessionNumber ?? said.accessionNumber]);
  const byUid = all.filter((order) => order.studyInstanceUid === uid);
  const orders = byUid.length > 0 ? byUid : all.filter(({ cancelled }) => !cancelled);
  const named = [
    said.patient,
    said.standIn,
    wish?.patient,
    study?.patient,
    ...orders.map(({ patient }) => patient),
  ];
  const { charts, patients } = await loadCharts(
    transaction,
    site.current,
    named.flatMap((one) => one ?? []),
  );
  const [stored] = await transaction.query<{ accessionNumber: string }>(sql`
    SELECT accession_number AS "accessionNumber" FROM studies WHERE uid = ${uid}`);
  const claimants: Claimant[] =
    study && stored
      ? [{ ...stored, person: holderOf(charts, study.patient), byUid: true }]
      : orders.map((order) => ({
          ...order,
          person: charts.of(order.patient),
          byUid: byUid.length > 0,
        }));
  const to = wish ? reassignedTo(charts, patients, wish) : releasedTo(charts, said, claimants);
  if (isSetAside(to)) throw new HttpError(409, "the ID is a stand-in's: settle its review first");
  // It names the identity that was meant, so that it holds if a merge is undone.
  const identity = charts.aliasOf(to, wish?.patient ?? said.patient) ?? identityOf(to.identity);
  const record = patients.recordOf(to, identity);
  const demographics = record?.survivor ? record.demographics : charts.shown(to);
  return {
    patient: { ...identity, ...NO_DEMOGRAPHICS, ...demographics },
    reassigned: Boolean(wish),
    ...place(said, to, claimants, wish),
  };
}

/** Where the image goes: to the patient whom it names, or to the one whom `wish` does. */
export async function makeRuling(
  context: ServiceContext,
  worklist: WorklistClient,
  image: Image,
  wish?: Reassignment,
): Promise<{ ruling: Ruling; order: OrderAnswer }> {
  const ask = async (studyInstanceUid: string, accessionNumber: string, patient: Identity) => {
    const answer = await worklist.ask({ studyInstanceUid, accessionNumber, patient });
    if (answer !== 'unreachable') return answer;
    throw new HttpError(503, 'the worklist does not answer, so the order cannot be checked');
  };
  const uid = wish?.studyInstanceUid ?? image.studyInstanceUid;
  const order = await ask(
    uid,
    wish?.accessionNumber ?? image.accessionNumber,
    wish?.patient ?? image.patient,
  );
  const ruling = await context.database.transaction(async (transaction) => {
    if (order !== 'unscheduled') await noteMatchedOrder(transaction, order);
    return rule(context, transaction, saidBy(image), wish);
  });
  const { studyInstanceUid, accessionNumber = image.accessionNumber, patient } = ruling;
  return {
    ruling: { ...ruling, at: new Date().toISOString() },
    order: await ask(studyInstanceUid, accessionNumber, patient),
  };
}
