import { formatLocation, Hl7Error } from '@gantry/hl7';
import type { HospitalSiteSpec } from '@gantry/site';
import { applyEffects, effectsOf, typeOf } from './feed/message-types.ts';
import { chooseId, idsIn, patientIdField } from './feed/patients/identifiers.ts';
import { Reading } from './reading/reading.ts';
import type { RuleEffect } from './reading/rewrite.ts';
import { identify } from './receive/senders.ts';
import type { Entry, Progress } from './records/entry.ts';
import { noRecords, Records } from './records/records.ts';
import { listedSteps } from './records/steps.ts';
import { withoutBlanks } from './values/patch.ts';
import type { Attributes, Item, Sourced, Value } from './worklist/attributes.ts';

export interface ExplainedAttribute {
  keyword: string;
  value: string;
  source: string;
}

export interface Explanation {
  type: string;
  controlId: string;
  /** The name of the site's sender whose settings apply. */
  sender: string;
  outcome: 'applied' | 'ignored' | 'error';
  error?: { code: number; field?: string | undefined; message: string };
  warnings: string[];
  /** What the sender's rules did to the message. */
  rules: RuleEffect[];
  worklistItems: { status: Progress; attributes: ExplainedAttribute[] }[];
  /** FHIR R5. */
  resources: unknown[];
}

function show(value: Value): string {
  if (typeof value === 'string') return value;
  if (Array.isArray(value)) return value.join('\\');
  const showItem = (item: Item): string =>
    Object.values(item)
      .map((inner) => (typeof inner === 'string' ? inner : inner.map(showItem).join(' ')))
      .filter(Boolean)
      .join(', ');
  return value.items.map((item) => `(${showItem(item)})`).join(' ');
}

function rowsOf([keyword, { value, source }]: [string, Sourced]): ExplainedAttribute[] {
  const text = show(value);
  if (keyword !== 'ScheduledProcedureStepStartDateTime')
    return text ? [{ keyword, value: text, source }] : [];
  return [
    { keyword: 'ScheduledProcedureStepStartDate', value: text.slice(0, 8), source },
    { keyword: 'ScheduledProcedureStepStartTime', value: text.slice(8), source },
  ];
}

function itemsOf({ order, owner }: Entry, records: Records, reading: Reading) {
  const patient = records.peek(`Patient/${owner}`)?.patient;
  if (!order || !patient) return [];
  const { field } = chooseId(
    idsIn(patientIdField(reading.message, reading), { issuer: reading.issuer }),
    reading,
  );
  const issuer = field.part(4);
  const identity: Attributes = {
    PatientID: { value: patient.identity.id, source: field.name },
    IssuerOfPatientID: {
      value: patient.identity.issuer,
      source: issuer.isEmpty ? 'issuerOfPatientId' : issuer.name,
    },
  };
  return listedSteps(order).map(({ progress, attributes }) => ({
    status: progress,
    attributes: Object.entries({ ...identity, ...patient.attributes, ...attributes }).flatMap(
      rowsOf,
    ),
  }));
}

/** What a site that has heard nothing before would make of a message, by the gateway's own code. */
export async function explain(bytes: Buffer, site: HospitalSiteSpec): Promise<Explanation> {
  const explanation: Explanation = {
    type: '',
    controlId: '',
    sender: '',
    outcome: 'error',
    warnings: [],
    rules: [],
    worklistItems: [],
    resources: [],
  };
  try {
    const { message, sender } = identify(bytes, site);
    Object.assign(explanation, {
      type: typeOf(message),
      controlId: message.controlId,
      sender: sender.name,
    });
    const reading = new Reading(message, sender, site, new Date());
    explanation.rules = reading.rewriting.effects;
    const effects = effectsOf(reading);
    const records = new Records(noRecords);
    await applyEffects(effects ?? [], records);
    return {
      ...explanation,
      outcome: effects ? 'applied' : 'ignored',
      warnings: [...reading.warnings],
      worklistItems: records.touched().flatMap((entry) => itemsOf(entry, records, reading)),
      resources: records.touched().flatMap(({ resource }) => withoutBlanks(resource) ?? []),
    };
  } catch (error) {
    if (!(error instanceof Hl7Error)) throw error;
    const field = error.location && formatLocation(error.location);
    return { ...explanation, error: { code: error.code, field, message: error.message } };
  }
}
