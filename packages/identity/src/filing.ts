// Where the images of a study belong: a function of the facts, whatever order they came in.
import type { Identifier, Identity } from './authorities.ts';
import { type Charts, type ClaimedPatient, isSamePerson, type Mismatch } from './charts.ts';
import { isSetAside, type NamedPatient, type Person } from './patients.ts';

/** All that a group of images says of where it belongs. */
export interface Claim {
  patient: ClaimedPatient;
  /** The identity to use if no order or other image names the patient. */
  standIn?: Identity | undefined;
  accessionNumber: string;
  /** When its first image arrived, in milliseconds. */
  receivedAt: number;
  /** Its procedure step was discontinued, as the wrong worklist entry had been picked. */
  wrongEntry: boolean;
  /** The patient whom a person has decided on. */
  ruling?: NamedPatient | undefined;
}

/** One requested procedure of an order. */
export interface OrderedStudy {
  studyInstanceUid: string;
  accessionNumber: string;
  patient: NamedPatient;
  /** The patient from whom the order was moved. Its images may still name that one. */
  movedFrom?: NamedPatient | undefined;
  cancelled: boolean;
  /** When the archive first heard of it, in milliseconds. */
  placedAt: number;
}

export const conflictReasons = ['patient-conflict', 'study-conflict', 'order-conflict'] as const;

/** Why images are held. The detail names no patient. */
export interface Doubt {
  reason: (typeof conflictReasons)[number] | 'incorrect-worklist-entry';
  detail: string;
}

/** `moved`: it names the patient whose order this was, and takes all of the new one's details. */
export type Filed = 'as-named' | 'under-stand-in' | 'moved';

export interface StudyFiling<Order> {
  /** Absent if every image is held. */
  person?: Person | undefined;
  order?: Order | undefined;
  /** The retired identity that the study came with, to which it returns if the merge is undone. */
  cameWith?: Identity | undefined;
  /** For each claim in turn. */
  verdicts: (Doubt | Filed)[];
}

/** Accession numbers get reused, so an order is no reason to doubt a study this much older. */
const ACCESSION_REACH_MS = 30 * 86_400_000;

const mismatches: Record<Mismatch, string> = {
  identity: 'another patient ID or issuer',
  demographics: 'another name or birth date',
};

const WRONG_ENTRY: Doubt = {
  reason: 'incorrect-worklist-entry',
  detail: 'Its procedure step was discontinued: incorrect worklist entry selected',
};

const patientDoubts = {
  conflicts: `The patient ID is on file with ${mismatches.demographics}`,
  ambiguous: 'Several patients match, and the image names no issuer',
  contested: 'The HL7 feed has named two people under this patient ID',
};

const patientDoubt = (kind: keyof typeof patientDoubts): Doubt => ({
  reason: 'patient-conflict',
  detail: patientDoubts[kind],
});

/** Who decides whose study it is, from the strongest. Among equals, the first image stands. */
const voices = ['ruling', 'order', 'feed', 'image', 'stand-in'] as const;

interface Vote {
  person: Person;
  voice: (typeof voices)[number];
  /** How the patient was named. */
  named: Identifier;
  moved?: boolean;
}

class Study<Order extends OrderedStudy> {
  constructor(
    private readonly uid: string,
    private readonly orders: readonly Order[],
    private readonly charts: Charts,
  ) {}

  /** Those with the study's UID; else those with the claim's accession number. Live ones first. */
  ordersOf({ accessionNumber, receivedAt }: Claim): Order[] {
    const byUid = this.orders.filter((order) => order.studyInstanceUid === this.uid);
    const byAccession = this.orders.filter(
      (order) => accessionNumber !== '' && order.accessionNumber === accessionNumber,
    );
    const rank = (order: Order) =>
      (order.cancelled ? 4 : 0) +
      (order.accessionNumber === accessionNumber ? 0 : 2) +
      (order.placedAt - receivedAt > ACCESSION_REACH_MS ? 1 : 0);
    return (byUid.length > 0 ? byUid : byAccession).toSorted((a, b) => rank(a) - rank(b));
  }

  /** The chart that a claim would have on its own. */
  vote(claim: Claim): Vote | Doubt {
    const { charts } = this;
    if (claim.ruling)
      return { person: charts.of(claim.ruling), voice: 'ruling', named: claim.ruling };
    if (claim.wrongEntry) return WRONG_ENTRY;
    const ordered = this.#voteOfOrder(claim);
    if (ordered) return ordered;
    const { patient, standIn } = claim;
    const nameless = patient.id === '' ? charts.chooseWithoutId(patient) : undefined;
    const chosen = nameless ?? charts.choose(standIn ? claimedAs(claim) : patient);
    if (typeof chosen === 'string') return patientDoubt(chosen);
    if (standIn && !nameless) return { person: chosen, voice: 'stand-in', named: standIn };
    return { person: chosen, voice: chosen.history.length > 0 ? 'feed' : 'image', named: patient };
  }

  #voteOfOrder(claim: Claim): Vote | Doubt | undefined {
    const judged = this.ordersOf(claim).map((order) => {
      const person = this.charts.of(order.patient);
      const mismatch = this.charts.mismatch(person, claim.patient);
      const from = mismatch && order.movedFrom && this.charts.of(order.movedFrom);
      const moved = Boolean(from && !this.charts.mismatch(from, claim.patient));
      return { order, person, moved, mismatch: moved ? undefined : mismatch };
    });
    const objecting = judged.filter(
      ({ order }) =>
        order.studyInstanceUid === this.uid ||
        (!order.cancelled && order.placedAt - claim.receivedAt <= ACCESSION_REACH_MS),
    );
    const isOnePerson = (some: typeof judged) =>
      some.every(({ person }) => isSamePerson(person, some[0]?.person ?? person));
    const fitting = (claim.patient.id ? judged : objecting).filter(({ mismatch }) => !mismatch);
    if (fitting[0] && isOnePerson(fitting))
      return { ...fitting[0], voice: 'order', named: fitting[0].order.patient };
    // An accession number that several patients' orders share says nothing.
    const [{ order, mismatch } = {}] = objecting;
    if (!mismatch || (order?.studyInstanceUid !== this.uid && !isOnePerson(objecting)))
      return undefined;
    return { reason: 'order-conflict', detail: `The worklist entry has ${mismatches[mismatch]}` };
  }

  verdict(claim: Claim, vote: Vote | Doubt, owner: Person): Doubt | Filed {
    const own = 'person' in vote ? vote : undefined;
    const isOwners = own !== undefined && isSamePerson(own.person, owner);
    if (isOwners && own.moved) return 'moved';
    if (isOwners && own.voice === 'ruling') return 'as-named';
    // Only what the ID alone left open is for the study's patient to settle.
    const open = [patientDoubts.conflicts, patientDoubts.ambiguous];
    if ('reason' in vote && !open.includes(vote.detail)) return vote;
    const underStandIn = own?.voice === 'stand-in' && isOwners;
    const isBound = !isOwners && (own?.voice === 'ruling' || own?.voice === 'order');
    const mismatch = isBound
      ? 'identity'
      : this.charts.mismatch(owner, underStandIn ? claimedAs(claim) : claim.patient);
    if (!mismatch) return underStandIn ? 'under-stand-in' : 'as-named';
    return {
      reason: 'study-conflict',
      detail: `The study is on file with ${mismatches[mismatch]}`,
    };
  }
}

/** What filed images say of their patient. A ruling speaks in their place. */
export const witnessOf = ({
  patient,
  ruling,
}: Pick<Claim, 'patient' | 'ruling'>): ClaimedPatient => ({
  ...patient,
  ...ruling,
});

const claimedAs = ({ patient, standIn }: Claim): ClaimedPatient => ({
  ...patient,
  ...standIn,
  universalId: undefined,
  issuerFrom: 'device',
});

/** Decides a study's patient and order, and which of its claims are filed. They come oldest first. */
export function fileStudy<Order extends OrderedStudy>(
  studyInstanceUid: string,
  claims: readonly Claim[],
  orders: readonly Order[],
  charts: Charts,
): StudyFiling<Order> {
  const study = new Study(studyInstanceUid, orders, charts);
  const cast = claims.map((claim) => {
    const vote = study.vote(claim);
    const isContested = 'person' in vote && isSetAside(vote.person);
    return { claim, vote: isContested ? patientDoubt('contested') : vote };
  });
  const votes = cast.flatMap(({ vote }) => ('person' in vote ? [vote] : []));
  const [winner] = votes.toSorted((a, b) => voices.indexOf(a.voice) - voices.indexOf(b.voice));
  if (!winner) return { verdicts: cast.flatMap(({ vote }) => ('reason' in vote ? [vote] : [])) };
  const { person } = winner;
  // The winner's images speak first, as the others are measured against them.
  const verdicts = new Map<Claim, Doubt | Filed>();
  for (const { claim, vote } of cast.toSorted(
    (a, b) => Number(b.vote === winner) - Number(a.vote === winner),
  )) {
    const verdict = study.verdict(claim, vote, person);
    if (typeof verdict === 'string' && verdict !== 'moved') charts.add(person, witnessOf(claim));
    verdicts.set(claim, verdict);
  }
  const order = claims
    .filter((claim) => typeof verdicts.get(claim) === 'string')
    .flatMap((claim) => study.ordersOf(claim))
    .find((one) => isSamePerson(charts.of(one.patient), person));
  return {
    person,
    order,
    cameWith: charts.aliasOf(person, winner.named),
    verdicts: claims.flatMap((claim) => verdicts.get(claim) ?? []),
  };
}
