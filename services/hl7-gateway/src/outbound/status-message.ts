import { parsePersonName } from '@gantry/dicom';
import { formatSegment, formatTimestamp } from '@gantry/hl7';
import type { AssignedNumber } from '@gantry/identity';
import type { Entry, PatientState } from '../records/entry.ts';
import { textOf } from '../worklist/attributes.ts';

export interface StatusChange {
  order: Entry;
  patient: PatientState;
  /** ORC-5. */
  status: string;
  occurredAt: Date;
  controlId: string;
  siteName: string;
}

const entity = (number: AssignedNumber | undefined) => number && [number.value, number.namespace];

/** An order status update as in IHE RAD-3: ORM^O01 with ORC-1 SC. */
export function statusMessage({ order, patient, status, ...change }: StatusChange): string {
  const { placer, filler, service } = order.numbers ?? {};
  const step = (keyword: string) => textOf(order.order?.steps[0]?.attributes[keyword]);
  const names = parsePersonName(textOf(patient.attributes.PatientName));
  const name = names.alphabetic ?? names.ideographic ?? names.phonetic ?? {};
  const origin = order.order?.origin;
  return [
    formatSegment('MSH', {
      3: 'GANTRY',
      4: change.siteName,
      5: origin?.application,
      6: origin?.facility,
      7: formatTimestamp(new Date()),
      9: ['ORM', 'O01', 'ORM_O01'],
      10: change.controlId,
      11: 'P',
      12: '2.5.1',
    }),
    formatSegment('PID', {
      1: '1',
      3: [patient.identity.id, '', '', patient.identity.issuer],
      5: [name.family, name.given, name.middle, name.suffix, name.prefix].map((part) => part ?? ''),
      7: textOf(patient.attributes.PatientBirthDate),
      8: textOf(patient.attributes.PatientSex),
    }),
    formatSegment('ORC', {
      1: 'SC',
      2: entity(placer),
      3: entity(filler),
      5: status,
      9: formatTimestamp(change.occurredAt),
    }),
    formatSegment('OBR', {
      1: '1',
      2: entity(placer),
      3: entity(filler),
      4: [service?.value ?? '', step('RequestedProcedureDescription')],
      18: step('AccessionNumber'),
      19: step('RequestedProcedureID'),
      20: order.order?.steps.length === 1 ? step('ScheduledProcedureStepID') : '',
      24: step('Modality'),
    }),
    formatSegment('ZDS', { 1: [step('StudyInstanceUID'), '100', 'Application', 'DICOM'] }),
  ].join('');
}
