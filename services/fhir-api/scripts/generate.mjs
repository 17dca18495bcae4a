// Compiles the official R5 definitions into generated/definitions.ts. Each entry is a JSON string
// that is parsed when first needed, so a start reads none of them.
import { mkdirSync, writeFileSync } from 'node:fs';
import { compileSearchParameters } from './search-parameters.mjs';
import { compileStructures, compileValueSets } from './structures.mjs';

// The types that have a REST endpoint. Any other R5 type may still be contained in one of them.
const servedTypes = `
  Account ActivityDefinition AllergyIntolerance Appointment AuditEvent ChargeItem
  ChargeItemDefinition Condition Consent Coverage DiagnosticReport DocumentReference Encounter
  Endpoint Group ImagingStudy Location Medication MedicationAdministration MedicationRequest
  Observation ObservationDefinition Organization Patient Practitioner PractitionerRole Procedure
  RelatedPerson ServiceRequest Specimen Subscription SubscriptionTopic`
  .trim()
  .split(/\s+/);

const structures = compileStructures();
const tables = {
  structures,
  valueSets: compileValueSets(structures),
  searchParameters: compileSearchParameters(servedTypes, structures),
};

// Only ASCII, so that V8 holds the module's source in one byte a character.
const literal = (value) =>
  JSON.stringify(JSON.stringify(value)).replace(
    /[^ -~]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

const source = Object.entries(tables).map(([name, table]) => {
  const rows = [...table].map(([key, value]) => `  [${JSON.stringify(key)}, ${literal(value)}],\n`);
  return `export const ${name} = new Map<string, string>([\n${rows.join('')}]);\n`;
});
mkdirSync('generated', { recursive: true });
writeFileSync('generated/definitions.ts', source.join('\n'));
