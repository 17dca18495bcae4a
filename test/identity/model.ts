// A site without databases or sockets: the gateway's own code, and packages/identity for the rest.
import {
  Charts,
  fileStudy,
  identifiersOf,
  issuerNamed,
  matchingOf,
  Patients,
  patientResourceId,
  updatedRecord,
  witnessOf,
} from '@gantry/identity';
import { imagingStudyResourceId, namedPatient, recordOfEvent } from '@gantry/runtime';
import { authoritiesOf } from '@gantry/site';
import { byKeyword, testFeed } from '../../services/hl7-gateway/src/testing/feed.ts';
import type { Random } from '../support/random.ts';
import type { Shown } from './verdict.ts';
import { type Correction, SITE, type Step, type Week } from './week.ts';

export interface Rules {
  /** As `storage.patients.matching`. */
  matching?: string;
  /** An image's place is decided when it arrives, and never again. */
  decideOnce?: boolean;
}

const authorities = authoritiesOf({
  assigningAuthorities: SITE.assigningAuthorities.map((one) => ({ otherNames: [], ...one })),
});

const chartOf = ({ id, issuer }, { name, birthDate }) => ({ id, issuer, name, born: birthDate });

class Archive {
  readonly records = new Map();
  readonly orders = new Map();
  readonly claims = new Map();
  private readonly mistaken = new Set();
  /** Those that stand, oldest first. */
  readonly corrections = new Set<Correction>();
  patients = new Patients([], authorities);

  constructor(private readonly rules: Rules) {}

  hear(type: string, event): void {
    if (type === 'PatientChanged') {
      for (const record of event.records.map(recordOfEvent)) {
        const key = patientResourceId(record.identity);
        this.records.set(
          key,
          updatedRecord(this.records.get(key), record) ?? this.records.get(key),
        );
      }
      this.patients = new Patients([...this.records.values()], authorities);
    } else if (
      type === 'OrderChanged' &&
      (this.orders.get(event.orderId)?.version ?? 0) < event.version
    ) {
      this.orders.set(event.orderId, event);
    } else return;
    this.decideAgain();
  }

  store(attributes): void {
    if (this.claims.has(attributes.SOPInstanceUID)) return;
    const universalId = attributes.IssuerOfPatientIDQualifiersSequence?.[0].UniversalEntityID ?? '';
    const named = attributes.IssuerOfPatientID ?? '';
    const patient = {
      ...issuerNamed(named, universalId, SITE.issuerOfPatientId),
      ...{
        id: attributes.PatientID,
        name: attributes.PatientName,
        birthDate: attributes.PatientBirthDate,
        sex: attributes.PatientSex,
      },
      issuerFrom: named || universalId ? 'object' : 'site',
    };
    const claim = {
      patient,
      accessionNumber: attributes.AccessionNumber ?? '',
      receivedAt: 0,
      attributes,
    };
    this.claims.set(attributes.SOPInstanceUID, claim);
    this.decide(attributes.StudyInstanceUID, claim);
    this.decideAgain();
  }

  discontinue(seriesUid: string): void {
    this.mistaken.add(seriesUid);
    this.decideAgain();
  }

  private decideAgain(): void {
    if (this.rules.decideOnce) return;
    const uids = new Set(
      [...this.claims.values()].map(({ attributes }) => attributes.StudyInstanceUID),
    );
    for (let changed = true; changed; )
      changed = [...uids].filter((uid) => this.decide(uid)).length > 0;
  }

  charts(): Charts {
    const witnesses = [...this.claims.values()]
      .filter(({ person }) => person)
      .map((claim) => ({ chart: claim.person.identity, patient: witnessOf(claim) }));
    return new Charts(this.patients, matchingOf(this.rules.matching), witnesses);
  }

  /** Says whether an image has changed its place. */
  private decide(uid: string, only?: object): boolean {
    const claims = [...this.claims.values()].filter(
      ({ attributes }) => attributes.StudyInstanceUID === uid,
    );
    const orders = [...this.orders.values()].flatMap(({ steps, cameWith, patient }) =>
      steps.map((step) => ({
        ...step,
        patient: namedPatient(cameWith ?? patient),
        cancelled: false,
        placedAt: 0,
      })),
    );
    const facts = claims.map((claim) => ({
      ...claim,
      wrongEntry: this.mistaken.has(claim.attributes.SeriesInstanceUID),
    }));
    const { person, verdicts } = fileStudy(uid, facts, orders, this.charts());
    const placeOf = (claim) => JSON.stringify(claim.person?.identity);
    const before = claims.map(placeOf).join();
    for (const [index, claim] of claims.entries()) {
      if (!only || claim === only)
        claim.person = typeof verdicts[index] === 'string' ? person : undefined;
    }
    return claims.map(placeOf).join() !== before;
  }
}

/** Delivers the steps. The gateway's events reach the archive late, out of order, and some twice. */
export async function runModel(
  week: Week,
  steps: Step[],
  random: Random,
  rules: Rules = {},
): Promise<Shown> {
  const feed = testFeed(SITE);
  const archive = new Archive(rules);
  const sent = new Set<string>();
  const underWay = [];
  const deliver = () => {
    const [event] = underWay.splice(Math.floor(random() * underWay.length), 1);
    if (random() < 0.05) underWay.push(event);
    archive.hear(event.type, event.payload);
  };
  for (const step of steps) {
    if (step.kind === 'image') archive.store(step.picture.attributes);
    else if (step.kind === 'wrong entry') archive.discontinue(step.seriesUid);
    else if (step.kind === 'correction') archive.corrections.add(step.correction);
    else if (step.kind === 'undoing') archive.corrections.delete(step.correction);
    else if (step.kind === 'rejection note') {
      const pictures = step.pictures.filter(
        ({ attributes }) => attributes.PatientID === step.label.id,
      );
      archive.corrections.add({ verb: 'reject', pictures });
    } else if (!sent.has(step.text)) {
      // The journal answers a repeat, which so never reaches the feed's code.
      sent.add(step.text);
      await feed.send(step.text);
      underWay.push(...feed.published.splice(0));
    }
    while (underWay.length > 0 && random() < 0.7) deliver();
  }
  while (underWay.length > 0) deliver();

  const charts = archive.charts();
  const shown: Shown = { images: new Map(), orders: new Map(), reports: new Map() };
  for (const [uid, { person, patient }] of archive.claims) {
    const now = person && (archive.patients.find(person.identity) ?? person);
    if (now) shown.images.set(uid, chartOf(now.identity, charts.wanted(now, patient, false)));
  }
  // The archive's own code for corrections needs its database, so the model only says what they should do.
  for (const { verb, pictures, to } of archive.corrections) {
    for (const uid of pictures.map(({ attributes }) => attributes.SOPInstanceUID)) {
      const person = to && archive.patients.find({ id: to.id, issuer: SITE.issuerOfPatientId });
      if (person) shown.images.set(uid, chartOf(person.identity, person.demographics));
      else if (verb !== 'edit') shown.images.delete(uid);
    }
  }
  const add = (map, key, value) => map.set(key, [...(map.get(key) ?? []), value]);
  for (const {
    steps: [step],
    cameWith,
    patient,
  } of archive.orders.values()) {
    const person = charts.of(namedPatient(cameWith ?? patient));
    const procedure = byKeyword(step.stepAttributes).ScheduledProcedureStepDescription;
    add(shown.orders, step.accessionNumber, {
      chart: chartOf(person.identity, person.demographics),
      procedure,
    });
  }
  const uids = new Map(
    week.exams.map(({ studyUid }) => [
      `ImagingStudy/${imagingStudyResourceId(studyUid)}`,
      studyUid,
    ]),
  );
  for (const { subject, identifier, conclusion, study = [] } of feed.resources(
    'DiagnosticReport',
  )) {
    const person = archive.patients.people.find((one) =>
      identifiersOf(one).some((id) => subject.reference.endsWith(patientResourceId(id))),
    );
    const accession = identifier.find(({ type }) => type.coding[0].code === 'ACSN')?.value;
    add(shown.reports, accession, {
      chart: chartOf(person.identity, person.demographics),
      conclusion,
      studies: study.map(({ reference }) => uids.get(reference)),
    });
  }
  return shown;
}
