import type { Code } from '@gantry/proto';
import type { JsonObject } from './json.ts';

export const DCM = 'http://dicom.nema.org/resources/ontology/DCM';
export const SNOMED = 'http://snomed.info/sct';
export const DICOM_UID = 'urn:dicom:uid';

/** Coding scheme designators (PS3.16, table 8-1) and their FHIR systems. */
export const systemOfScheme: Record<string, string | undefined> = {
  DCM,
  SCT: SNOMED,
  LN: 'http://loinc.org',
  UCUM: 'http://unitsofmeasure.org',
  RADLEX: 'http://radlex.org',
  C4: 'http://www.ama-assn.org/go/cpt',
  I10: 'http://hl7.org/fhir/sid/icd-10',
  NCIt: 'http://ncicb.nci.nih.gov/xml/owl/EVS/Thesaurus.owl',
};

export function systemOf(scheme: string): string | undefined {
  if (Object.hasOwn(systemOfScheme, scheme)) return systemOfScheme[scheme];
  return scheme ? `urn:gantry:coding-scheme:${encodeURIComponent(scheme)}` : undefined;
}

export const asCode = (text: string) => text.trim().replace(/\s+/g, ' ');

export function conceptOf(code: Code | undefined): JsonObject | undefined {
  if (!code?.value) return code?.meaning ? { text: code.meaning } : undefined;
  const coding = { system: systemOf(code.scheme), code: asCode(code.value) };
  return { coding: [coding], text: code.meaning };
}

export const identifierType = (code: string) => ({
  coding: [{ system: 'http://terminology.hl7.org/CodeSystem/v2-0203', code }],
});

export const uidIdentifier = (uid: string) => ({ system: DICOM_UID, value: `urn:oid:${uid}` });
