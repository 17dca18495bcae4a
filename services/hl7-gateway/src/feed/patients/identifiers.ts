// The IDs in PID-3 and MRG-1, and what becomes of them in FHIR.
import { ErrorCode, type Field, type Group } from '@gantry/hl7';
import {
  type Authorities,
  chooseIdentifier,
  type Demographics,
  type Identifier,
  type Issuer,
  issuerNamed,
  type ListedId,
  NO_DEMOGRAPHICS,
  Patients,
} from '@gantry/identity';
import { authoritiesOf } from '@gantry/site';
import type * as fhir from 'fhir/r5';
import { fault, firstField, missingSegment, type Reading } from '../../reading/reading.ts';
import { authorityAt, identifier } from '../../values/identifiers.ts';
import { pathsOf } from '../../worklist/attributes.ts';
import { identifierProblem, Length } from '../../worklist/conversions.ts';

export interface GivenId extends ListedId {
  /** The repetition that holds it. */
  field: Field;
}

export type GivenIds = [GivenId, ...GivenId[]];

/** `assumed` issues an ID that names no issuer. */
export function idsIn(field: Field, assumed: Issuer): GivenIds {
  const [first, ...rest] = field
    .repetitions()
    .filter((one) => one.get())
    .map((one) => {
      const { namespace, universalId } = authorityAt(one.part(4));
      const issuerGiven = namespace !== '' || universalId !== '';
      const { issuer, universalId: universal } = issuerGiven
        ? issuerNamed(namespace, universalId)
        : assumed;
      return {
        issuer,
        universalId: universal,
        id: one.get(),
        type: one.get(5),
        issuerGiven,
        field: one,
      };
    });
  if (!first) throw fault(ErrorCode.RequiredField, field, 'is empty: a patient ID is needed');
  return [first, ...rest];
}

export function patientIdField(group: Group, reading: Reading): Field {
  if (!group.segment('PID')) throw missingSegment('PID', 'it names the patient');
  const paths = pathsOf('PatientID', { from: ['PID-3'] }, reading);
  return firstField(group, ...paths) ?? group.field(paths[0] ?? 'PID-3');
}

export interface Choice {
  /** Default: the sender's. */
  issuer?: Issuer;
  demographics?: Demographics;
  /** Default: nobody is known. */
  patients?: Patients;
}

/** The ID that names the patient. It is never cut, so one that does not fit DICOM is a fault. */
export function chooseId(ids: GivenIds, reading: Reading, choice: Choice = {}): GivenId {
  const { issuer = { issuer: reading.issuer }, demographics = NO_DEMOGRAPHICS } = choice;
  const patients = choice.patients ?? new Patients([], authoritiesOf(reading.site));
  const chosen = chooseIdentifier(
    ids,
    { issuer, type: reading.sender.patientIdType },
    demographics,
    patients,
  );
  const problem = identifierProblem(chosen.id, Length.LO);
  if (problem) throw fault(ErrorCode.DataType, chosen.field, problem);
  const issuerProblem = identifierProblem(chosen.issuer, Length.LO);
  if (issuerProblem) throw fault(ErrorCode.DataType, chosen.field.part(4), issuerProblem);
  return chosen;
}

/** One for each system of the issuer, so that a search by any of them finds the patient. */
export function fhirIdentifiers(
  id: Identifier,
  type: string,
  authorities: Authorities,
): fhir.Identifier[] {
  const systems = authorities.systems(id);
  const common = { ...identifier(id.id, type), assigner: { display: id.issuer } };
  return systems.length > 0 ? systems.map((system) => ({ ...common, system })) : [common];
}

/**
 * The patient's own ID comes first. Another replaces that of the same issuer and type, and the rest
 * stay: few systems send them all.
 */
export function identifiersAfter(
  old: readonly fhir.Identifier[],
  own: Identifier,
  given: readonly GivenId[],
  authorities: Authorities,
): fhir.Identifier[] {
  const isOwn = (id: Identifier) => authorities.same(id, own);
  const oldType = old[0]?.type?.coding?.[0]?.code ?? old[0]?.type?.text;
  const primary = fhirIdentifiers(own, oldType ?? (given.find(isOwn)?.type || 'MR'), authorities);
  const others = given
    .filter((id) => !isOwn(id))
    .flatMap((id) =>
      id.issuerGiven ? fhirIdentifiers(id, id.type, authorities) : [identifier(id.id, id.type)],
    );
  const slot = ({ system, type }: fhir.Identifier) => JSON.stringify([system, type]);
  const replaced = new Set(others.map(slot));
  const isListed = ({ system, value }: fhir.Identifier) =>
    [...primary, ...others].some((one) => one.system === system && one.value === value);
  // A system under which the own ID was published stays, as clients search by it.
  const kept = old.filter(
    (one) => !isListed(one) && (one.value === own.id || !replaced.has(slot(one))),
  );
  return [...primary, ...kept, ...others];
}
