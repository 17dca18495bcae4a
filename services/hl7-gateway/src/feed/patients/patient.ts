import { toIsoDate } from '@gantry/dicom';
import { ErrorCode, type Field, type Group } from '@gantry/hl7';
import {
  type Authorities,
  type Demographics,
  distinct,
  fitsDicom,
  type Identifier,
  identifierOf,
  isNews,
  isRecordNumber,
  judgeStatement,
  type Patients,
  type Speaker,
  sameDemographics,
  sameIdentity,
} from '@gantry/identity';
import { authoritiesOf } from '@gantry/site';
import type { Patient } from 'fhir/r5';
import { fault, limitGroups, type Reading } from '../../reading/reading.ts';
import type { ResourceType } from '../../records/entry.ts';
import {
  blankPatient,
  demographicsIn,
  findPatients,
  keysOfIdentifiers,
  type PatientEntry,
  patientAt,
  putPatient,
  recordOf,
} from '../../records/patients.ts';
import type { Records } from '../../records/records.ts';
import { concept } from '../../values/codes.ts';
import { type Patch, patched, said, saidList } from '../../values/patch.ts';
import { address, contactPoint, gender, humanName } from '../../values/people.ts';
import { type Attributes, mergeAttributes, readAttributes } from '../../worklist/attributes.ts';
import { patientField, patientRules } from '../../worklist/patient-rules.ts';
import {
  chooseId,
  type GivenId,
  type GivenIds,
  identifiersAfter,
  idsIn,
  patientIdField,
} from './identifiers.ts';
import { newStandIn, takeOver } from './set-aside.ts';
import { keysWithin, type Subject, subjectOf } from './subject.ts';

function demographics(group: Group, reading: Reading): Patch<Patient> {
  const source = (keyword: keyof typeof patientRules) => patientField(keyword, group, reading);
  const diedAt = reading.dateTime(group.field('PID-29'));
  const died = said(group.field('PID-30'), (field) => field.get().toUpperCase() === 'Y');
  return {
    name: saidList([source('PatientName')], humanName),
    birthDate: said(source('PatientBirthDate'), (field) => {
      const date = reading.time(field);
      return date && toIsoDate(date);
    }),
    gender: said(source('PatientSex'), gender),
    address: saidList([source('PatientAddress')], address),
    telecom: saidList([group.field('PID-13'), group.field('PID-14')], (field) =>
      contactPoint(field, field.location.field === 13 ? 'home' : 'work'),
    ),
    maritalStatus: said(group.field('PID-16'), (field) => ({
      text: concept(field)?.text || field.get(),
    })),
    deceasedDateTime: diedAt ?? (died === false ? null : diedAt),
    deceasedBoolean: diedAt ? null : died,
  };
}

/** An NTE belongs to the patient only where it follows PID or PD1. */
function withOwnNotes(group: Group): Group {
  let previous = '';
  return group.with(
    group.segments.filter(({ name }) => {
      if (name !== 'NTE') previous = name;
      return name !== 'NTE' || previous === 'PID' || previous === 'PD1';
    }),
  );
}

/** Far above what an enterprise index lists for one person. */
const MAX_IDS = 100;

/** What a PID segment says. */
export class PatientUpdate {
  readonly ids: GivenIds;
  readonly statement: Demographics;
  readonly authorities: Authorities;
  readonly keys: string[];
  /** The ID that names the patient if none of them is known. */
  readonly likely: GivenId;
  private readonly attributes: Attributes;
  private readonly patch: Patch<Patient>;
  private readonly speaker: Speaker;

  constructor(
    group: Group,
    private readonly reading: Reading,
    field: Field = patientIdField(group, reading),
  ) {
    this.authorities = authoritiesOf(reading.site);
    this.ids = idsIn(field, { issuer: reading.issuer });
    if (this.ids.length > MAX_IDS)
      throw fault(ErrorCode.DataType, field, `is over the limit of ${MAX_IDS} IDs`);
    this.likely = chooseId(this.ids, reading);
    this.keys = keysOfIdentifiers(this.ids, this.authorities);
    this.attributes = readAttributes(patientRules, withOwnNotes(group), reading);
    this.statement = demographicsIn(this.attributes);
    this.patch = demographics(group, reading);
    this.speaker = {
      sender: reading.origin,
      at: reading.occurredAt,
      registers: reading.message.code === 'ADT',
    };
  }

  /** The keys that a resource within this patient, such as a visit, is likely to have. */
  keysOf(type: ResourceType, ...parts: string[]): string[] {
    return keysWithin(this.authorities.newIdentity(this.likely), type, ...parts);
  }

  choose(patients: Patients, ids = this.ids): GivenId {
    return chooseId(ids, this.reading, { demographics: this.statement, patients });
  }

  /** Creates or updates the patient. */
  async apply(records: Records, named?: GivenId): Promise<Subject> {
    const { reading, statement } = this;
    const patients = await findPatients(records, this.ids, this.authorities);
    const chosen = named ?? this.choose(patients);
    const record = patients.findRecord(chosen);
    let entry = record ? patientAt(records, record.identity) : undefined;
    const mayTakeOver = entry !== undefined && this.speaker.registers && this.isHeeded(entry);
    const verdict = judgeStatement(patients, chosen, statement, mayTakeOver);
    if (verdict.kind === 'refuse') {
      const text = 'is a retired ID, and its patient has another name or birth date: check the ID';
      throw fault(ErrorCode.DuplicateKey, chosen.field, text);
    }
    if (!entry || verdict.kind === 'new') entry = blankPatient(patients.newIdentity(chosen));
    if (verdict.kind === 'someone-else') {
      const rival = verdict.rival && patientAt(records, verdict.rival.identity);
      const whose = verdict.takesOver ? 'the earlier records were' : 'this message was';
      reading.warn(
        `${chosen.field.name} is the ID of someone with another name and birth date: ${whose} set aside until a person decides`,
      );
      const at = reading.clock.now.getTime();
      entry = verdict.takesOver
        ? await takeOver(records, entry, rival, at)
        : (rival ?? (await newStandIn(records, entry, at)));
    }
    if (entry.patient.survivor) {
      // A system that has missed the merge still holds the retired record's name and birth date.
      reading.warn(`${chosen.field.name} is a retired ID: the survivor's details were kept`);
    }
    await putPatient(records, this.applyTo(entry, patients));
    const subject = subjectOf(records, entry.patient.identity);
    records.put(patientAt(records, subject.state.identity));
    return subject;
  }

  applyTo(entry: PatientEntry, patients: Patients): PatientEntry {
    const { key, patient } = entry;
    if (entry.resource.identifier && !this.reading.sender.updatePatients) return entry;
    const { resource, ...identified } = patient.setAsideFrom
      ? entry
      : this.withIdentifiers(entry, patients);
    const remembering = (heard: Demographics) => distinct([...(patient.history ?? []), heard]);
    if (patient.survivor || !this.isHeeded(entry)) {
      const history = this.statement.name ? remembering(this.statement) : patient.history;
      return { key, resource, patient: { ...identified.patient, history } };
    }
    const updated = patched(resource, this.patch);
    if (updated.deceasedDateTime) updated.deceasedBoolean = undefined;
    const attributes = mergeAttributes(patientRules, patient.attributes, this.attributes);
    const now = demographicsIn(attributes);
    const isQuote =
      !this.speaker.registers && sameDemographics(now, demographicsIn(patient.attributes));
    const speaker = isQuote ? patient.speaker : this.speaker;
    return {
      key,
      resource: updated,
      patient: { ...identified.patient, attributes, history: remembering(now), speaker },
    };
  }

  private isHeeded(entry: PatientEntry): boolean {
    if (entry.resource.identifier && !this.reading.sender.updatePatients) return false;
    return isNews(recordOf(entry, 0), entry.patient.speaker, this.speaker, this.statement);
  }

  private withIdentifiers(entry: PatientEntry, patients: Patients): PatientEntry {
    const { authorities, reading } = this;
    const { patient, resource } = entry;
    const given = this.ids.find((id) =>
      authorities.same(id, { ...patient.identity, universalId: patient.universalId }),
    );
    const own = { ...patient.identity, universalId: patient.universalId ?? given?.universalId };
    const leadsHere = (id: Identifier) => {
      const person = patients.find(id);
      const record = person && patients.recordOf(person, id);
      if (!record || sameIdentity(record.identity, own)) return true;
      if (
        !sameIdentity(person.identity, patient.survivor ?? own) &&
        !person.records[0]?.setAsideFrom
      ) {
        reading.warn(
          'PID-3 also lists the ID of another patient: send A40 if the two are the same person',
        );
      }
      return false;
    };
    const numbers = this.ids
      .filter((id) => !authorities.same(id, own) && fitsDicom(id.id))
      .filter((id) => isRecordNumber(id, reading.sender.patientIdType) && leadsHere(id));
    const old = patient.otherIds ?? [];
    const isListed = (id: Identifier) => numbers.some((one) => authorities.same(one, id));
    // Whoever sends only a further number says nothing of the others from its issuer.
    const isReplaced = (id: Identifier) =>
      given && numbers.some((one) => authorities.sameIssuer(one, id));
    const kept = old.filter((id) => isListed(id) || !isReplaced(id));
    const added = numbers
      .filter((id) => !kept.some((one) => authorities.same(one, id)))
      .map(identifierOf);
    const identifier = identifiersAfter(resource.identifier ?? [], own, this.ids, authorities);
    return {
      ...entry,
      resource: { ...resource, identifier },
      patient: { ...patient, universalId: own.universalId, otherIds: [...kept, ...added] },
    };
  }
}

/** A message may hold several patients. Each group has the segments before the first PID too. */
export function patientGroups({ message }: Reading): Group[] {
  if (message.all('PID').length < 2) return [message];
  const { head, groups } = message.split((segment) => segment.name === 'PID');
  limitGroups('patients', groups.length, head.segments.length);
  return groups.map((group) => message.with([...head.segments, ...group.segments]));
}
