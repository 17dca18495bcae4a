import type { Field, Group } from '@gantry/hl7';
import type { CodeableConcept } from 'fhir/r5';
import type { Said } from '../values/patch.ts';

export type Side = 'Left' | 'Right' | 'Bilateral';

/** HL7 table 0495, SNOMED CT and its older codes, CPT's modifiers, and the plain words. */
const sides: { side: Side; snomed: string; spellings: RegExp }[] = [
  { side: 'Left', snomed: '7771000', spellings: /^(L|LT|LEFT|7771000|G-A101)$/i },
  { side: 'Right', snomed: '24028007', spellings: /^(R|RT|RIGHT|24028007|G-A100)$/i },
  { side: 'Bilateral', snomed: '51440002', spellings: /^(B|BILATERAL|BOTH|51440002|G-A102)$/i },
];

/** The text outranks the code, as a local code `L` may well mean "large". */
function sideIn(field: Field): Side | undefined {
  const [code, text, scheme] = [field.get(1), field.get(2), field.get(3)];
  const isStandard = !text || code.length > 1 || scheme === 'HL70495';
  const found = (word: string) => sides.find(({ spellings }) => spellings.test(word))?.side;
  return found(text) ?? (isStandard ? found(code) : undefined);
}

/** From the supplemental service information of the placer (OBR-46) or the filler (OBR-47). */
export function readSide(group: Group): Said<Side> {
  const fields = [group.field('OBR-46'), group.field('OBR-47')];
  const named = fields.map(
    (field) => new Set(field.repetitions().flatMap((one) => sideIn(one) ?? [])),
  );
  const [first, second] = named.findLast((found) => found.size > 0) ?? [];
  if (first) return second ? 'Bilateral' : first;
  return fields[0]?.isEmpty ? undefined : null;
}

export function bodySite(side: Side): CodeableConcept {
  const code = sides.find((one) => one.side === side)?.snomed;
  return { coding: [{ system: 'http://snomed.info/sct', code, display: side }], text: side };
}
