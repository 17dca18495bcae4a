// The messages that move or renumber a visit or an account.
import { ErrorCode, type Field, type Group, type Segment } from '@gantry/hl7';
import { patientResourceId } from '@gantry/identity';
import { fault, missingSegment, type Reading } from '../../reading/reading.ts';
import { type Entry, resourceOf } from '../../records/entry.ts';
import { findPatients, patientOf } from '../../records/patients.ts';
import type { Records } from '../../records/records.ts';
import { extendedIdentifier } from '../../values/identifiers.ts';
import { mergeAttributes, readAttributes, textOf } from '../../worklist/attributes.ts';
import { orderRules } from '../../worklist/order-rules.ts';
import type { Effect } from '../effect.ts';
import { chooseId } from './identifiers.ts';
import { refile, visitOf, withVisit } from './links.ts';
import { priorIds } from './merge.ts';
import { PatientUpdate, patientGroups } from './patient.ts';
import { findKey, pointerWithin, type Subject, subjectOf } from './subject.ts';

type Numbered = 'Encounter' | 'Account';

/** Where PV1-19 is empty, the account's number is the visit's too. */
const kinds = {
  visit: { prior: 5, now: 'PV1-19', types: ['Encounter'] },
  account: { prior: 3, now: 'PID-18', types: ['Encounter', 'Account'] },
} as const;

const accountsOf = (entry: Entry) =>
  resourceOf(entry, 'ChargeItem')?.account?.map(({ reference }) => reference) ?? [];

/** Gives entries, with their Observations, to another patient. */
export async function moveRecords(
  records: Records,
  keys: readonly string[],
  from: Subject,
  to: Subject,
) {
  const all = [...(await records.ownedBy(from.id)), ...(await records.ownedBy(to.id))];
  const listed = all.filter(({ key, owner }) => owner === from.id && keys.includes(key));
  const results = listed.flatMap((entry) => resourceOf(entry, 'DiagnosticReport')?.result ?? []);
  const moving = new Set([
    ...listed.map(({ key }) => key),
    ...results.map(({ reference }) => reference),
  ]);
  for (const entry of listed) {
    if (entry.order)
      records.put({ ...entry, order: { ...entry.order, movedFrom: patientOf(from.state) } });
    const resource = resourceOf(entry, 'Encounter') ?? resourceOf(entry, 'Account');
    const number = resource?.identifier?.[0]?.value;
    if (resource && number) await point(records, to, resource.resourceType, number, entry.key);
  }
  await refile(
    records,
    all.flatMap(({ key }) => records.peek(key) ?? []),
    ({ key, owner = '', cameWith = owner }) =>
      moving.has(key)
        ? { owner: to.id, cameWith: patientResourceId(to.namedAs) }
        : { owner, cameWith },
  );
}

async function point(
  records: Records,
  subject: Subject,
  type: Numbered,
  number: string,
  key: string,
) {
  const pointer = pointerWithin(subject.namedAs, type, [number]);
  await records.load([pointer]);
  records.put({ key: pointer, refs: [key] });
}

/** One MRG segment, with the PV1 that follows it. */
class Move implements Effect {
  readonly keys: string[];

  constructor(
    private readonly group: Group,
    private readonly mrg: Segment,
    private readonly update: PatientUpdate,
    private readonly reading: Reading,
    private readonly kind: (typeof kinds)[keyof typeof kinds],
  ) {
    this.keys = update.keys;
    if (!mrg.field(kind.prior).get())
      throw fault(
        ErrorCode.RequiredField,
        mrg.field(kind.prior),
        'is empty: it names what is to change',
      );
  }

  async apply(records: Records): Promise<void> {
    const { group, reading, kind } = this;
    const prior = this.mrg.field(kind.prior);
    const to = await this.update.apply(records);
    const from = (await this.priorPatient(records)) ?? to;
    const found: [Numbered, string][] = [];
    for (const type of kind.types) {
      // A repeat finds it moved already.
      for (const subject of new Set([from, to])) {
        const key = await findKey(records, subject, type, prior.get());
        if (records.peek(key) && !found.some(([other]) => other === type)) found.push([type, key]);
      }
    }
    if (found.length === 0) {
      if (from.id !== to.id)
        throw fault(ErrorCode.UnknownKey, prior, 'is not a number of the patient in MRG-1');
      return reading.warn(`${prior.name} is not known, so there was nothing to change`);
    }
    if (from.id !== to.id) {
      const keys = found.map(([, key]) => key);
      const within = (await records.ownedBy(from.id)).filter((entry) =>
        [visitOf(entry), ...accountsOf(entry)].some((key) => key && keys.includes(key)),
      );
      await moveRecords(records, [...keys, ...within.map(({ key }) => key)], from, to);
    }
    const now = group.field(kind.now);
    if (!now.get() || now.get() === prior.get()) return;
    for (const [type, key] of found) await this.renumber(records, to, type, key, now);
  }

  private async priorPatient(records: Records): Promise<Subject | undefined> {
    const { mrg, update, reading } = this;
    if (mrg.field(1).isEmpty) return undefined;
    const ids = priorIds(mrg, 1, update, reading);
    const patients = await findPatients(records, ids, update.authorities);
    const prior = chooseId(ids, reading, { issuer: update.likely, patients });
    const record = patients.findRecord(prior);
    return record && subjectOf(records, record.identity);
  }

  /** The resource takes the number. If another has it, that one takes this one's place. */
  private async renumber(
    records: Records,
    subject: Subject,
    type: Numbered,
    key: string,
    now: Field,
  ) {
    const { group, reading } = this;
    const prior = this.mrg.field(this.kind.prior).get();
    const entry = records.peek(key);
    const resource = resourceOf(entry, type);
    const existing = await findKey(records, subject, type, now.get());
    if (!entry || !resource || existing === key) return;
    const kept = records.peek(existing) ? existing : key;
    const identifier = [extendedIdentifier(now, type === 'Account' ? 'AN' : 'VN') ?? {}];
    records.put({
      ...entry,
      resource:
        kept === key ? { ...resource, identifier } : { ...resource, status: 'entered-in-error' },
    });
    await point(records, subject, type, kept === key ? now.get() : prior, kept);
    const { AdmissionID, IssuerOfAdmissionIDSequence } = orderRules;
    const admission = readAttributes({ AdmissionID, IssuerOfAdmissionIDSequence }, group, reading);
    for (const other of await records.ownedBy(subject.id)) {
      const charge = resourceOf(other, 'ChargeItem');
      if (charge && accountsOf(other).includes(key)) {
        records.put({ ...other, resource: { ...charge, account: [{ reference: kept }] } });
      } else if (visitOf(other) === key) {
        const steps = other.order?.steps.map((step) =>
          textOf(step.attributes.AdmissionID) === prior
            ? { ...step, attributes: mergeAttributes(orderRules, step.attributes, admission) }
            : step,
        );
        records.put({
          ...withVisit(other, kept),
          order: other.order && steps && { ...other.order, steps },
        });
      }
    }
  }
}

function movesOf(reading: Reading, kind: (typeof kinds)[keyof typeof kinds]): Effect[] {
  return patientGroups(reading).flatMap((group) => {
    const update = new PatientUpdate(group, reading);
    const { head, groups } = group.split(({ name }) => name === 'MRG');
    if (groups.length === 0) throw missingSegment('MRG', 'it names what is to change');
    return groups.flatMap((own) => {
      const mrg = own.segment('MRG');
      return mrg
        ? new Move(group.with([...own.segments, ...head.segments]), mrg, update, reading, kind)
        : [];
    });
  });
}

/** A42, A45 and A50: the visit in MRG-5 becomes that of PID-3, with the number in PV1-19. */
export const readVisitMoves = (reading: Reading) => movesOf(reading, kinds.visit);

/** A35, A41, A44 and A49: the account in MRG-3 becomes that of PID-3, with the number in PID-18. */
export const readAccountMoves = (reading: Reading) => movesOf(reading, kinds.account);
