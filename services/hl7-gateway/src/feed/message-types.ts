import { ErrorCode, type Message } from '@gantry/hl7';
import { fault, type Reading } from '../reading/reading.ts';
import type { ResourceType } from '../records/entry.ts';
import type { Records } from '../records/records.ts';
import { lookUp } from '../values/patch.ts';
import { readAppointment } from './appointments.ts';
import { readAccounts, readCharges } from './billing.ts';
import type { Effect } from './effect.ts';
import {
  chargeDefinitionOf,
  observationDefinitionOf,
  practitionerOf,
} from './master-files/definitions.ts';
import { masterFile } from './master-files/master-files.ts';
import { readOrders } from './orders/orders.ts';
import { readIdChanges, readMerges, readUnlink } from './patients/merge.ts';
import { readAccountMoves, readVisitMoves } from './patients/moves.ts';
import { readPerson, readVisitEvent } from './patients/visit.ts';
import { readDocument } from './results/documents.ts';
import { readResults } from './results/results.ts';

export interface Handling {
  read(reading: Reading): Effect[];
  /** The segments that are read after MSH. One in brackets is optional; `*` marks repeats. */
  segments: string;
  resources: readonly ResourceType[];
}

export interface MessageType extends Handling {
  structure: string;
  description: string;
}

const visit: Handling = {
  read: readVisitEvent,
  segments: '[EVN] PID [PV1] [PV2] [OBX*] [AL1*]',
  resources: ['Patient', 'Encounter'],
};
const person: Handling = {
  read: readPerson,
  segments: '[EVN] PID [PV1] [OBX*] [AL1*] [IAM*]',
  resources: ['Patient'],
};
const merge: Handling = { read: readMerges, segments: '[EVN] PID* MRG*', resources: ['Patient'] };
const idChange: Handling = { ...merge, read: readIdChanges };
const unlink: Handling = { ...merge, read: readUnlink, segments: '[EVN] PID*' };
const visitMove: Handling = {
  read: readVisitMoves,
  segments: '[EVN] PID* MRG* [PV1*]',
  resources: ['Patient', 'Encounter'],
};
const accountMove: Handling = {
  read: readAccountMoves,
  segments: '[EVN] PID* MRG*',
  resources: ['Patient', 'Account'],
};

/** An event that may also give a visit or an account another number, in this field of MRG. */
function alsoMoving(handling: Handling, move: Handling, path: string): Handling {
  return {
    ...handling,
    segments: handling.segments.includes('MRG')
      ? handling.segments
      : handling.segments.replace('PID', 'PID [MRG]'),
    read(reading) {
      const [own, moves] = [
        handling.read(reading),
        reading.message.get(path) ? move.read(reading) : [],
      ];
      return handling === merge ? [...own, ...moves] : [...moves, ...own];
    },
  };
}

const classChange = alsoMoving(visit, visitMove, 'MRG-5');
const document: Handling = {
  read: readDocument,
  segments: '[EVN] PID [PV1] [ORC] [OBR] TXA [OBX*]',
  resources: ['DiagnosticReport', 'Observation'],
};
const order: Handling = {
  read: readOrders,
  segments: 'PID [PV1] [AL1*] ORC* [TQ1*] [OBR*] [RXO*] [RXE*] [RXR*] [NTE*] [OBX*] [IPC*] [ZDS*]',
  resources: ['ServiceRequest', 'MedicationRequest'],
};
const result: Handling = {
  read: readResults,
  segments: 'PID* [PV1*] [ORC*] OBR* [OBX*] [NTE*]',
  resources: ['DiagnosticReport', 'Observation'],
};
const appointment: Handling = {
  read: readAppointment,
  segments: 'SCH [TQ1] [NTE*] [PID] [PV1] [AIS*] [AIG*] [AIL*] [AIP*]',
  resources: ['Appointment'],
};
const charge: Handling = {
  read: readCharges,
  segments: 'PID [PV1] FT1*',
  resources: ['ChargeItem', 'Account'],
};
const account: Handling = {
  read: readAccounts,
  segments: 'PID* [PV1*] [GT1*]',
  resources: ['Account'],
};

function master(
  type: ResourceType,
  build: Parameters<typeof masterFile>[1],
  segments: string,
): Handling {
  return { read: masterFile(type, build), segments: `[MFI] MFE* ${segments}`, resources: [type] };
}
const staff = master('Practitioner', practitionerOf, '[STF*] [PRA*]');
const prices = master('ChargeItemDefinition', chargeDefinitionOf, '[CDM*] [PRC*]');
const tests = master('ObservationDefinition', observationDefinitionOf, '[OM1*] [OM2*] [OM5*]');

const row = (handling: Handling, structure: string, description: string): MessageType => ({
  ...handling,
  structure,
  description,
});

/** Every message that has an effect. The conformance profile is made from this table. */
export const messageTypes: Readonly<Record<string, MessageType>> = {
  'ADT^A01': row(visit, 'ADT_A01', 'Admit a patient'),
  'ADT^A02': row(visit, 'ADT_A02', 'Transfer a patient'),
  'ADT^A03': row(visit, 'ADT_A03', 'Discharge a patient'),
  'ADT^A04': row(visit, 'ADT_A01', 'Register a patient'),
  'ADT^A05': row(visit, 'ADT_A05', 'Pre-admit a patient'),
  'ADT^A06': row(classChange, 'ADT_A06', 'Change an outpatient to an inpatient'),
  'ADT^A07': row(classChange, 'ADT_A06', 'Change an inpatient to an outpatient'),
  'ADT^A08': row(visit, 'ADT_A01', 'Update patient information'),
  'ADT^A10': row(visit, 'ADT_A09', 'A patient arrives'),
  'ADT^A11': row(visit, 'ADT_A09', 'Cancel an admission'),
  'ADT^A12': row(visit, 'ADT_A12', 'Cancel a transfer'),
  'ADT^A13': row(visit, 'ADT_A01', 'Cancel a discharge'),
  'ADT^A18': row(merge, 'ADT_A18', 'Merge patient information'),
  'ADT^A28': row(person, 'ADT_A05', 'Add a person'),
  'ADT^A30': row(merge, 'ADT_A30', 'Merge person information'),
  'ADT^A31': row(person, 'ADT_A05', 'Update a person'),
  'ADT^A34': row(merge, 'ADT_A30', 'Merge patient IDs'),
  'ADT^A35': row(accountMove, 'ADT_A30', 'Merge account numbers'),
  'ADT^A36': row(
    alsoMoving(merge, accountMove, 'MRG-3'),
    'ADT_A30',
    'Merge patient IDs and account numbers',
  ),
  'ADT^A37': row(unlink, 'ADT_A37', 'Undo a merge'),
  'ADT^A39': row(merge, 'ADT_A39', 'Merge persons'),
  'ADT^A40': row(merge, 'ADT_A39', 'Merge patients'),
  'ADT^A41': row(accountMove, 'ADT_A39', 'Merge accounts'),
  'ADT^A42': row(visitMove, 'ADT_A39', 'Merge visits'),
  'ADT^A44': row(accountMove, 'ADT_A43', 'Move an account'),
  'ADT^A45': row(visitMove, 'ADT_A45', 'Move a visit'),
  'ADT^A46': row(idChange, 'ADT_A30', 'Change a patient ID'),
  'ADT^A47': row(idChange, 'ADT_A30', 'Change a patient ID list'),
  'ADT^A49': row(accountMove, 'ADT_A30', 'Change an account number'),
  'ADT^A50': row(visitMove, 'ADT_A50', 'Change a visit number'),
  'ADT^A60': row(person, 'ADT_A60', 'Update allergies'),
  'ORM^O01': row(order, 'ORM_O01', 'General order'),
  'OMG^O19': row(order, 'OMG_O19', 'General clinical order'),
  'OMI^O23': row(order, 'OMI_O23', 'Imaging order'),
  'ORU^R01': row(result, 'ORU_R01', 'Results'),
  'MDM^T02': row(document, 'MDM_T02', 'A document'),
  'MDM^T03': row(document, 'MDM_T01', "A change of a document's status"),
  'MDM^T04': row(document, 'MDM_T02', "A change of a document's status, with its content"),
  'MDM^T06': row(document, 'MDM_T02', 'An addendum'),
  'MDM^T08': row(document, 'MDM_T02', 'An edited document'),
  'MDM^T10': row(document, 'MDM_T02', 'A replacement of a document'),
  'MDM^T11': row(document, 'MDM_T01', 'Cancel a document'),
  'SIU^S12': row(appointment, 'SIU_S12', 'Book an appointment'),
  'SIU^S13': row(appointment, 'SIU_S12', 'Reschedule an appointment'),
  'SIU^S14': row(appointment, 'SIU_S12', 'Modify an appointment'),
  'SIU^S15': row(appointment, 'SIU_S12', 'Cancel an appointment'),
  'DFT^P03': row(charge, 'DFT_P03', 'Post charges'),
  'BAR^P01': row(account, 'BAR_P01', 'Add an account'),
  'BAR^P02': row(account, 'BAR_P02', 'Purge accounts'),
  'MFN^M02': row(staff, 'MFN_M02', 'Staff master file'),
  'MFN^M04': row(prices, 'MFN_M04', 'Charge description master file'),
  'MFN^M08': row(tests, 'MFN_M08', 'Numeric test master file'),
  'MFN^M09': row(tests, 'MFN_M09', 'Categorical test master file'),
};

/** Events about identity that have no effect here. Their senders must not believe otherwise. */
const unappliedEvents: Record<string, string> = {
  'ADT^A24': 'links two patients without merging them: send A40 if they are to have one chart',
  'ADT^A43': 'moves an ID between persons: send A37 and A40',
  'ADT^A48': 'changes an alternate patient ID, which is not kept',
  'ADT^A51': 'changes an alternate visit ID, which is not kept',
};

/** For senders that leave out a trigger which can be only one. */
const soleTriggers: Record<string, string> = { ORM: 'O01', OMG: 'O19', OMI: 'O23', ORU: 'R01' };

/** `ORM^O01`, for journal, routes and metrics. */
export function typeOf(message: Message): string {
  const sole = message.trigger ? undefined : lookUp(soleTriggers, message.code);
  return sole ? `${message.code}^${sole}` : message.type;
}

/** What a message does; undefined for a type that is only journaled. Throws `Hl7Error`. */
export function effectsOf(reading: Reading): Effect[] | undefined {
  const { message } = reading;
  if (reading.rewriting.droppedBy) return undefined;
  if (!message.code)
    throw fault(
      ErrorCode.RequiredField,
      message.field('MSH-9'),
      'is empty: it names the message type',
    );
  if (message.version && !/^2\.\d/.test(message.version)) {
    throw fault(
      ErrorCode.UnsupportedVersion,
      message.field('MSH-12'),
      'is not a version of HL7 v2',
    );
  }
  const type = lookUp(messageTypes, typeOf(message));
  const needsTrigger =
    ['ADT', 'SIU', 'BAR', 'DFT', 'MFN'].includes(message.code) && !message.trigger;
  if (needsTrigger)
    throw fault(ErrorCode.RequiredField, message.field('MSH-9.2'), 'is empty: it names the event');
  const unapplied = lookUp(unappliedEvents, typeOf(message));
  if (unapplied)
    throw fault(
      ErrorCode.UnsupportedEvent,
      message.field('MSH-9'),
      `is not applied: it ${unapplied}`,
    );
  if (!type) return undefined;
  if (message.fault) throw message.fault;
  return type.read(reading);
}

export async function applyEffects(effects: readonly Effect[], records: Records): Promise<void> {
  await records.load(effects.flatMap((effect) => effect.keys));
  for (const effect of effects) await effect.apply(records);
}
