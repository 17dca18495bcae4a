// The messages that merge patients, change an ID, or undo a merge.
import { ErrorCode, type Group, type Segment } from '@gantry/hl7';
import {
  compareDemographics,
  distinct,
  type Identity,
  identifierOf,
  judgeMerge,
  NO_DEMOGRAPHICS,
  type Patients,
  replacesPerson,
  sameIdentity,
} from '@gantry/identity';
import { preferring } from '@gantry/runtime';
import { fault, firstField, missingSegment, type Reading } from '../../reading/reading.ts';
import {
  blankPatient,
  demographicsIn,
  findPatients,
  keysOfIdentifiers,
  type PatientEntry,
  patientAt,
  putPatient,
} from '../../records/patients.ts';
import type { Records } from '../../records/records.ts';
import { humanName } from '../../values/people.ts';
import { personName } from '../../worklist/conversions.ts';
import type { Effect } from '../effect.ts';
import {
  chooseId,
  fhirIdentifiers,
  type GivenId,
  type GivenIds,
  idsIn,
  patientIdField,
} from './identifiers.ts';
import { applyLinks, carriedOver, linksOf, membersOf, merge, unmerge, withMerge } from './links.ts';
import { PatientUpdate, patientGroups } from './patient.ts';
import { takeOver } from './set-aside.ts';

/** The IDs in a field of MRG. One without an issuer has that of PID-3, never the site's. */
export function priorIds(
  mrg: Segment,
  number: number,
  update: PatientUpdate,
  reading: Reading,
): GivenIds {
  const { likely, authorities } = update;
  const ids = idsIn(mrg.field(number), likely);
  const [last = likely, ...others] = update.ids.toReversed();
  const isTie = !authorities.sameIssuer(chooseId([last, ...others], reading), likely);
  if (isTie && !ids.some(({ issuerGiven }) => issuerGiven)) {
    throw fault(
      ErrorCode.RequiredField,
      ids[0].field.part(4),
      'is empty, and PID-3 has IDs of several issuers: name one',
    );
  }
  return ids;
}

/** One MRG segment. */
class Merge implements Effect {
  readonly keys: string[];
  private readonly priors: GivenIds;

  constructor(
    private readonly mrg: Segment,
    private readonly update: PatientUpdate,
    private readonly reading: Reading,
    private readonly isIdChange: boolean,
    priorField: number,
  ) {
    const { authorities, ids } = update;
    const isListed = (prior: GivenId) => ids.some((id) => authorities.same(id, prior));
    this.priors = preferring(
      priorIds(mrg, priorField, update, reading),
      (prior) => !isListed(prior),
    );
    this.keys = [...update.keys, ...keysOfIdentifiers(this.priors, authorities)];
  }

  async apply(records: Records): Promise<void> {
    const { update, reading } = this;
    const { authorities } = update;
    const patients = await findPatients(records, [...update.ids, ...this.priors], authorities);
    const prior = chooseId(this.priors, reading, { issuer: update.likely, patients });
    const known = patients.findRecord(prior);
    const isPriors = (id: GivenId) =>
      authorities.same(id, prior) || (known !== undefined && patients.findRecord(id) === known);
    const chosen = update.choose(
      patients,
      preferring(update.ids, (id) => !isPriors(id)),
    );
    if (authorities.same(chosen, prior)) {
      throw fault(
        ErrorCode.DuplicateKey,
        prior.field,
        'is the same as PID-3: a merge needs two IDs',
      );
    }
    const target = patients.findRecord(chosen);
    // Of a patient's further numbers, one is retired on its own, and the patient stays.
    const isFurther =
      known && !authorities.same(known.identity, prior) && (!target || target === known);
    if (isFurther)
      return this.retireNumber(
        records,
        patientAt(records, known.identity),
        prior,
        chosen,
        patients,
      );

    const old = known ? patientAt(records, known.identity) : this.undescribed(prior, patients);
    records.put(old);
    const isOwnNumber = target !== undefined && target === known;
    // Before the retired patient's names count as the survivor's, which would excuse any change.
    const holder = target && !isOwnNumber && !target.survivor && patients.find(chosen);
    if (holder && replacesPerson(holder.history, update.statement))
      await update.apply(records, chosen);
    const next =
      target && !isOwnNumber
        ? patientAt(records, target.identity)
        : blankPatient(patients.newIdentity(chosen));
    const isNew = !target || isOwnNumber;
    if (!isNew) await this.join(records, old, next, prior, chosen, known !== undefined);
    else if (old.patient.survivor) throw this.mergedElsewhere(prior);
    else await this.renumber(records, old, next, patients);
    await update.apply(records, chosen);
  }

  private get at(): number {
    return this.reading.clock.now.getTime();
  }

  private mergedElsewhere({ field }: GivenId) {
    const text = 'was already merged into another patient: merge that one, if it is the same';
    return fault(ErrorCode.DuplicateKey, field, text);
  }

  /** An ID of which only the merge speaks. MRG-7 may give the name that its images have. */
  private undescribed(prior: GivenId, patients: Patients): PatientEntry {
    const { mrg, reading } = this;
    const identity = patients.newIdentity(prior);
    const { key, resource, patient } = blankPatient(identity);
    const name = personName(mrg.field(7), { reading, group: reading.message, standIn: false });
    const history = distinct([{ ...NO_DEMOGRAPHICS, name: typeof name === 'string' ? name : '' }]);
    const identifier = fhirIdentifiers(identity, prior.type || 'MR', this.update.authorities);
    const written = humanName(mrg.field(7));
    return {
      key,
      resource: { ...resource, identifier, name: written && [written] },
      patient: { ...patient, history },
    };
  }

  /** The ID in PID-3 is a new one. */
  private async renumber(
    records: Records,
    old: PatientEntry,
    blank: PatientEntry,
    patients: Patients,
  ) {
    const { update, reading, isIdChange } = this;
    const { identity } = old.patient;
    const history = membersOf(records, identity).flatMap(({ patient }) => patient.history ?? []);
    const isAnother = replacesPerson(history, update.statement);
    if (isAnother) {
      const outcome = isIdChange
        ? 'the earlier records were set aside until a person decides'
        : 'they were merged';
      reading.warn(`MRG and PID show people with other names and birth dates: ${outcome}`);
    }
    const retired =
      isAnother && isIdChange ? await takeOver(records, old, undefined, this.at) : old;
    const carried = isIdChange ? carriedOver(retired, blank) : blank;
    const otherIds = retired.patient.otherIds?.filter(
      (id) => !update.authorities.same(id, blank.patient.identity),
    );
    if (isIdChange || otherIds?.length !== retired.patient.otherIds?.length) {
      records.put({
        ...retired,
        patient: { ...retired.patient, otherIds: isIdChange ? [] : otherIds },
      });
    }
    const next = isIdChange ? { ...carried, patient: { ...carried.patient, otherIds } } : carried;
    await putPatient(records, update.applyTo(next, patients));
    await merge(records, identity, blank.patient.identity, this.at);
  }

  /** Both IDs are on file. */
  private async join(
    records: Records,
    old: PatientEntry,
    next: PatientEntry,
    prior: GivenId,
    chosen: GivenId,
    wasKnown: boolean,
  ) {
    const [from, into] = [old.patient.identity, next.patient.identity];
    const members = [...membersOf(records, into), ...membersOf(records, from)];
    const verdict = judgeMerge(linksOf(members), from, into);
    if (verdict === 'merged-elsewhere') throw this.mergedElsewhere(prior);
    if (verdict === 'reversal') {
      if (this.reading.site.hl7.mergeReversal === 'Refuse') {
        const text =
          'is the survivor of an earlier merge with PID-3, and hl7.mergeReversal is Refuse';
        throw fault(ErrorCode.DuplicateKey, prior.field, text);
      }
      const { history } = next.patient;
      const carried = withMerge(carriedOver(old, next), undefined);
      const at = next.patient.merge?.at ?? this.at;
      records.outrank(next.key, old.key);
      await applyLinks(records, [
        ...members,
        { ...carried, patient: { ...carried.patient, history } },
        withMerge(old, { into, at }),
      ]);
    } else if (verdict === 'merge') {
      // An order under the new ID may have overtaken the change.
      const isEarly =
        !next.patient.speaker?.registers &&
        compareDemographics(old.patient.history ?? [], demographicsIn(next.patient.attributes)) ===
          'agrees';
      if (this.isIdChange && wasKnown && !isEarly) {
        const text = 'belongs to another patient: send A40 if the two are the same person';
        throw fault(ErrorCode.DuplicateKey, chosen.field, text);
      }
      if (
        replacesPerson(next.patient.history ?? [], old.patient.history?.at(-1) ?? NO_DEMOGRAPHICS)
      ) {
        this.reading.warn(
          'MRG and PID show people with other names and birth dates: they were merged',
        );
      }
      await merge(records, from, into, this.at);
    }
  }

  private async retireNumber(
    records: Records,
    entry: PatientEntry,
    prior: GivenId,
    chosen: GivenId,
    patients: Patients,
  ) {
    const { authorities } = this.update;
    const { patient, resource } = entry;
    const rest = patient.otherIds?.filter((id) => !authorities.same(id, prior)) ?? [];
    const otherIds = patients.find(chosen) ? rest : [...rest, identifierOf(chosen)];
    const identifier = resource.identifier?.filter(
      ({ value }, at) => at === 0 || value !== prior.id,
    );
    await putPatient(records, {
      ...entry,
      resource: { ...resource, identifier },
      patient: { ...patient, otherIds },
    });
    const retired = this.undescribed(prior, patients);
    records.put(retired);
    await merge(records, retired.patient.identity, patient.identity, this.at);
    await this.update.apply(records, chosen);
  }
}

function mergesOf(group: Group, reading: Reading, isIdChange: boolean): Effect[] {
  const segments = group.all('MRG');
  if (segments.length === 0) throw missingSegment('MRG', 'it names the ID to retire');
  return segments.map((mrg) => {
    // Before v2.3.1, PID-2 and MRG-4 held the ID that was valid outside the sender.
    const isExternal = mrg.field(1).isEmpty && !mrg.field(4).isEmpty;
    const field = (isExternal && firstField(group, 'PID-2')) || patientIdField(group, reading);
    return new Merge(
      mrg,
      new PatientUpdate(group, reading, field),
      reading,
      isIdChange,
      isExternal ? 4 : 1,
    );
  });
}

/** A40, and the events of earlier versions that it replaces. */
export const readMerges = (reading: Reading): Effect[] =>
  patientGroups(reading).flatMap((group) => mergesOf(group, reading, false));

/** A47 and A46. */
export const readIdChanges = (reading: Reading): Effect[] =>
  patientGroups(reading).flatMap((group) => mergesOf(group, reading, true));

/** A37: its two PID segments name two patients who are not one. */
export function readUnlink(reading: Reading): Effect[] {
  const updates = patientGroups(reading).map((group) => new PatientUpdate(group, reading));
  const [first, second] = updates;
  if (!first || !second) throw missingSegment('PID', 'A37 names the two patients in two of them');
  const effect: Effect = {
    keys: [...first.keys, ...second.keys],
    async apply(records) {
      const patients = await findPatients(
        records,
        [...first.ids, ...second.ids],
        first.authorities,
      );
      const identityOf = ({ likely }: PatientUpdate): Identity => {
        const record = patients.findRecord(likely);
        if (record) return record.identity;
        throw fault(ErrorCode.UnknownKey, likely.field, 'names no known patient');
      };
      const [a, b] = [identityOf(first), identityOf(second)];
      if (sameIdentity(a, b)) {
        throw fault(
          ErrorCode.DuplicateKey,
          second.likely.field,
          'leads to the same record as the first PID-3: no merge joins the two',
        );
      }
      if (!(await unmerge(records, a, b, reading.clock.now.getTime())))
        reading.warn('The two patients were not merged');
      for (const update of [first, second]) await update.apply(records, update.likely);
    },
  };
  return [effect];
}
