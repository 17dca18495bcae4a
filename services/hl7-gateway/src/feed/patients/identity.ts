import { ErrorCode, type Field, type Group } from '@gantry/hl7';
import type { PatientIdentity } from '@gantry/proto';
import { patientResourceId } from '@gantry/runtime';
import { pathsOf } from '../../worklist/attributes.ts';
import { Length, misfit } from '../../worklist/conversions.ts';
import { fault, firstField, missingSegment, type Reading } from '../reading.ts';

export const patientKey = (identity: PatientIdentity) => `Patient/${patientResourceId(identity)}`;

export interface ChosenId {
  identity: PatientIdentity;
  /** The list that it was chosen from. */
  field: Field;
  /** The repetition that holds it. */
  repetition: Field;
}

const namedIssuer = (id: Field) => id.part(4).get(1) || id.part(4).get(2);

/** Of several IDs: the preferred issuer's, then one of the preferred type, then the first. */
export function chooseId(field: Field, reading: Reading, preferredIssuer: string): ChosenId {
  const { patientIdType } = reading.sender;
  const types = patientIdType ? [patientIdType] : ['MR', 'PI'];
  const rank = (id: Field) => {
    const issuer = namedIssuer(id);
    const issuerRank = issuer !== '' && issuer === preferredIssuer ? 2 : 0;
    return issuerRank + (types.includes(id.get(5)) ? 1 : 0);
  };
  const ids = field.repetitions().filter((id) => id.get());
  const [repetition] = ids.sort((a, b) => rank(b) - rank(a));
  if (!repetition) throw fault(ErrorCode.RequiredField, field, 'is empty: a patient ID is needed');
  const identity = { issuer: namedIssuer(repetition) || reading.issuer, id: repetition.get() };
  const problem = misfit(identity.id, Length.LO);
  if (problem) throw fault(ErrorCode.DataType, field, problem);
  const issuerProblem = misfit(identity.issuer, Length.LO);
  if (issuerProblem) throw fault(ErrorCode.DataType, field.part(4), issuerProblem);
  return { identity, field, repetition };
}

export function patientIdOf(group: Group, reading: Reading): ChosenId {
  if (!group.segment('PID')) throw missingSegment('PID', 'it names the patient');
  const paths = pathsOf('PatientID', { from: ['PID-3'] }, reading);
  const field = firstField(group, ...paths) ?? group.field(paths[0] ?? 'PID-3');
  return chooseId(field, reading, reading.issuer);
}
