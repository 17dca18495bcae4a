import type { NameComponents } from '@gantry/dicom';
import type { Field } from '@gantry/hl7';
import type { Address, ContactPoint, HumanName, Patient, Reference } from 'fhir/r5';
import { authorityAt, identifier } from './identifiers.ts';
import { lookUp } from './patch.ts';

/** XPN, or with `first` = 2 XCN. HL7 has the suffix before the prefix, and the degree after. */
export function nameComponents(field: Field, first = 1): NameComponents {
  return {
    family: field.get(first),
    given: field.get(first + 1),
    middle: field.get(first + 2),
    prefix: field.get(first + 4),
    suffix: `${field.get(first + 3)} ${field.get(first + 5)}`.trim(),
  };
}

/** HL7 table 0200. */
const nameUses: Record<string, HumanName['use']> = {
  L: 'official',
  D: 'usual',
  M: 'maiden',
  N: 'nickname',
  S: 'anonymous',
  TEMP: 'temp',
};

export function humanName(field: Field): HumanName | undefined {
  const { family, given = '', middle = '', prefix = '', suffix = '' } = nameComponents(field);
  if (!family && !given) return undefined;
  const use = lookUp(nameUses, field.get(7));
  return { use, family, given: [given, middle], prefix: [prefix], suffix: [suffix] };
}

/** XCN. The reference is by identifier: the staff file may never have been sent. */
export function practitioner(field: Field): Reference | undefined {
  const { prefix, given, middle, family, suffix } = nameComponents(field, 2);
  const display = [prefix, given, middle, family, suffix].filter(Boolean).join(' ');
  const id = field.get();
  if (!id && !display) return undefined;
  const known = id ? identifier(id, field.get(13), authorityAt(field.part(9))) : undefined;
  return { type: 'Practitioner', identifier: known, display };
}

/** HL7 table 0001. */
const genders: Record<string, Patient['gender']> = {
  M: 'male',
  F: 'female',
  O: 'other',
  A: 'other',
  N: 'other',
  MALE: 'male',
  FEMALE: 'female',
};

export function gender(field: Field): Patient['gender'] {
  return lookUp(genders, field.get()) ?? 'unknown';
}

/** HL7 table 0190. */
const addressUses: Record<string, Address['use']> = { H: 'home', B: 'work', O: 'work', C: 'temp' };

/** XAD. */
export function address(field: Field): Address {
  return {
    use: lookUp(addressUses, field.get(7)),
    line: [field.get(1), field.get(2)],
    city: field.get(3),
    state: field.get(4),
    postalCode: field.get(5),
    country: field.get(6),
    district: field.get(9),
  };
}

/** XTN. */
export function contactPoint(field: Field, use?: ContactPoint['use']): ContactPoint | undefined {
  const email = field.get(4);
  const inParts = [5, 6, 7]
    .map((position) => field.get(position))
    .filter(Boolean)
    .join(' ');
  const number = field.get(1) || field.get(12) || inParts;
  const equipment = field.get(3);
  if (!number) return email ? { system: 'email', value: email, use } : undefined;
  return {
    system: equipment === 'FX' ? 'fax' : 'phone',
    value: number,
    use: equipment === 'CP' ? 'mobile' : use,
  };
}

/** PL: point of care, room and bed. */
export function place(field: Field): string {
  const parts = [1, 2, 3].map((position) => field.get(position)).filter(Boolean);
  return parts.join(' ') || field.get(9) || field.get(4);
}
