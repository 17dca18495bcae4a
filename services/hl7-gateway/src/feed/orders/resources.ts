import type { Field, Group } from '@gantry/hl7';
import type { Dosage, MedicationRequest, ServiceRequest } from 'fhir/r5';
import { firstField, type Reading } from '../../reading/reading.ts';
import {
  type Entry,
  idOf,
  type OrderState,
  type Progress,
  resourceOf,
} from '../../records/entry.ts';
import { concept, decimal, quantity, unknownConcept } from '../../values/codes.ts';
import { identifier, withIdentifiers } from '../../values/identifiers.ts';
import { lookUp, patched, said, saidList } from '../../values/patch.ts';
import { practitioner } from '../../values/people.ts';
import { pathsOf, textOf } from '../../worklist/attributes.ts';
import { orderField, orderRules } from '../../worklist/order-rules.ts';
import { bodySite } from '../../worklist/side.ts';
import type { PatientVisit } from '../patients/visit.ts';
import { serviceStatus } from '../requests/control.ts';
import { notesOf, orderIdentifiers } from '../requests/fields.ts';

const IMAGING = {
  coding: [{ system: 'http://snomed.info/sct', code: '363679005', display: 'Imaging' }],
};

const medicationStatuses: Partial<Record<Progress, MedicationRequest['status']>> = {
  held: 'on-hold',
  completed: 'completed',
  cancelled: 'cancelled',
  discontinued: 'stopped',
};

/** HL7 table 0485. */
const priorities: Record<string, ServiceRequest['priority']> = {
  S: 'stat',
  A: 'asap',
  P: 'urgent',
  C: 'urgent',
  T: 'urgent',
  R: 'routine',
};

export interface RequestParts extends PatientVisit {
  group: Group;
  reading: Reading;
  order: OrderState;
}

/** What both kinds of request have. */
function common(
  { group, reading, subject, encounter }: RequestParts,
  old: ServiceRequest | MedicationRequest,
) {
  const source = (keyword: keyof typeof orderRules) => orderField(keyword, group, reading);
  return {
    identifier: withIdentifiers(old.identifier, orderIdentifiers(group, reading)),
    subject: subject.reference,
    encounter,
    priority: said(source('RequestedProcedurePriority'), (field) =>
      lookUp(priorities, field.get()),
    ),
    authoredOn: old.authoredOn ?? reading.dateTime(firstField(group, 'ORC-9', 'MSH-7')),
    requester: said(source('RequestingPhysician'), practitioner),
    reason: saidList([source('ReasonForTheRequestedProcedure')], (field) => ({
      concept: concept(field),
    })),
    note: notesOf(group),
  };
}

export function serviceRequest(entry: Entry, parts: RequestParts): ServiceRequest {
  const { group, reading, order, subject } = parts;
  const old = resourceOf(entry, 'ServiceRequest') ?? {
    resourceType: 'ServiceRequest',
    id: idOf(entry.key),
    status: 'active',
    intent: 'order',
    subject: subject.reference,
  };
  const shared = common(parts, old);
  const accessions = new Set(order.steps.map((step) => textOf(step.attributes.AccessionNumber)));
  const start = 'ScheduledProcedureStepStartDateTime';
  const startPaths = pathsOf(start, orderRules[start], reading);
  const standIns = old.occurrenceDateTime ? [] : orderRules[start].fallBack;
  const mapped = reading.sender.fieldMap.RequestedProcedureCodeSequence?.split(/, ?/) ?? [];
  const service = firstField(group, ...mapped, 'OBR-4', 'OBR-44', 'ODS-3', 'ODT-1', 'RQD-2');
  const isTerse = (field: Field) =>
    !field.get(2) && field.get() === old.code?.concept?.coding?.[0]?.code;
  return patched(old, {
    ...shared,
    identifier: withIdentifiers(
      shared.identifier,
      [...accessions].map((one) => identifier(one, 'ACSN')),
    ),
    status: serviceStatus(order),
    bodySite: order.side ? [bodySite(order.side)] : null,
    category: order.steps.length > 0 ? [IMAGING] : null,
    code: said(service, (field) => (isTerse(field) ? undefined : { concept: concept(field) })),
    occurrenceDateTime: reading.dateTime(firstField(group, ...startPaths, ...standIns)),
  });
}

/** RXO is the order as written, RXE as the pharmacy encoded it. */
function dosage(group: Group): Dosage[] | undefined {
  const instructions = firstField(group, 'RXO-7', 'RXE-7');
  const amount = firstField(group, 'RXO-2', 'RXE-3')?.get() ?? '';
  const doseQuantity = quantity(amount, firstField(group, 'RXO-4', 'RXE-5'));
  const text = instructions?.get(2) || instructions?.get();
  const route = concept(group.field('RXR-1'));
  const schedule = firstField(group, 'TQ1-3', 'ORC-7.2')?.get();
  if (!text && !doseQuantity && !route && !schedule) return undefined;
  return [{ text, timing: { code: { text: schedule } }, route, doseAndRate: [{ doseQuantity }] }];
}

export function medicationRequest(entry: Entry, parts: RequestParts): MedicationRequest {
  const { group, order, subject } = parts;
  const old = resourceOf(entry, 'MedicationRequest') ?? {
    resourceType: 'MedicationRequest',
    id: idOf(entry.key),
    status: 'active',
    intent: 'order',
    medication: { concept: unknownConcept },
    subject: subject.reference,
  };
  const drug = concept(firstField(group, 'RXO-1', 'RXE-2') ?? group.field('RXO-6'));
  const refills = decimal(firstField(group, 'RXO-13', 'RXE-12')?.get() ?? '') ?? -1;
  const dispensed = firstField(group, 'RXO-11', 'RXE-10')?.get() ?? '';
  return patched(old, {
    ...common(parts, old),
    status: medicationStatuses[order.progress] ?? 'active',
    medication: drug && { concept: drug },
    dosageInstruction: dosage(group),
    dispenseRequest: patched(old.dispenseRequest ?? {}, {
      quantity: quantity(dispensed, firstField(group, 'RXO-12', 'RXE-11')),
      numberOfRepeatsAllowed:
        Number.isInteger(refills) && refills >= 0 && refills < 1e6 ? refills : undefined,
    }),
  });
}
