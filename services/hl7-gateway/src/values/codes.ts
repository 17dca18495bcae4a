import type { Field, Segment } from '@gantry/hl7';
import type { CodeableConcept, Coding, Money, Quantity } from 'fhir/r5';
import { lookUp } from './patch.ts';
import { precisionOf } from './precision.ts';

const TERMINOLOGY = 'http://terminology.hl7.org/CodeSystem';
const UCUM = 'http://unitsofmeasure.org';

/** HL7 table 0396. */
const codeSystems: Record<string, string> = {
  LN: 'http://loinc.org',
  LOINC: 'http://loinc.org',
  SCT: 'http://snomed.info/sct',
  DCM: 'http://dicom.nema.org/resources/ontology/DCM',
  C4: 'http://www.ama-assn.org/go/cpt',
  CPT: 'http://www.ama-assn.org/go/cpt',
  CPT4: 'http://www.ama-assn.org/go/cpt',
  I9C: 'http://hl7.org/fhir/sid/icd-9-cm',
  I10: 'http://hl7.org/fhir/sid/icd-10',
  'ICD-10': 'http://hl7.org/fhir/sid/icd-10',
  I10C: 'http://hl7.org/fhir/sid/icd-10-cm',
  NDC: 'http://hl7.org/fhir/sid/ndc',
  RXNORM: 'http://www.nlm.nih.gov/research/umls/rxnorm',
  RADLEX: 'http://radlex.org',
  UCUM,
};

function systemOf(name: string): string | undefined {
  if (!name) return undefined;
  if (/^HL7\d{4}$/.test(name)) return `${TERMINOLOGY}/v2-${name.slice(3)}`;
  if (/^https?:\/\/\S+$/.test(name)) return name;
  return lookUp(codeSystems, name) ?? `urn:gantry:code-system:${encodeURIComponent(name)}`;
}

/** FHIR's `code` has single spaces within, and none at its ends. */
const asCode = (text: string) => text.replace(/\s+/g, ' ').trim();

function codingAt(field: Field, first: number): Coding[] {
  const code = asCode(field.get(first));
  return code
    ? [{ system: systemOf(field.get(first + 2)), code, display: field.get(first + 1) }]
    : [];
}

/** CE, CWE or CNE. */
export function concept(field: Field): CodeableConcept | undefined {
  const coding = [...codingAt(field, 1), ...codingAt(field, 4)];
  const text = field.get(9) || field.get(2) || field.get(5);
  return coding.length > 0 || text ? { coding, text } : undefined;
}

export function coded(system: string, code: string): CodeableConcept {
  return { coding: [{ system: `${TERMINOLOGY}/${system}`, code }] };
}

/** For a required element that the feed has not stated. */
export const unknownConcept = coded('data-absent-reason', 'unknown');

/** NM. A decimal comma is not read, as it could as well separate thousands. */
export function decimal(text: string): number | undefined {
  const value = /^[+-]?(\d+(\.\d*)?|\.\d+)$/.test(text) ? Number(text) : Number.NaN;
  return Number.isFinite(value) ? value : undefined;
}

export function quantity(text: string, units?: Field): Quantity | undefined {
  const value = decimal(text);
  if (value === undefined) return undefined;
  const code = asCode(units?.get() ?? '');
  const isUcum = code !== '' && systemOf(units?.get(3) ?? '') === UCUM;
  return {
    value,
    ...precisionOf(text),
    unit: code || units?.get(2),
    ...(isUcum && { system: UCUM, code }),
  };
}

/** CP, whose first component is an amount and its currency. */
export function money(field: Field): Money | undefined {
  const price = field.part(1);
  const value = decimal(price.get(1));
  const currency = price.get(2).toUpperCase();
  if (value === undefined) return undefined;
  return {
    value,
    currency: Intl.supportedValuesOf('currency').includes(currency) ? currency : undefined,
  };
}

/** OBX-11 says that the result was wrong or is deleted (HL7 table 0085). */
export const isWithdrawn = (obx: Segment) => /^[WD]$/i.test(obx.field(11).get());
