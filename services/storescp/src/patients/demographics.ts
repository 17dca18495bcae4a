import type { DemographicField, DemographicMatch } from '@gantry/site';

export interface Demographics {
  name: string;
  birthDate: string;
  sex: string;
}

export interface Identity {
  issuer: string;
  id: string;
}

export interface PatientFacts extends Identity, Demographics {}

const nameComponents = ['familyname', 'givenname', 'middlename', 'nameprefix', 'namesuffix'];

/** PS3.5 6.2.1: trailing delimiters do not change a name. */
export function trimName(name: string): string {
  return name
    .split('=')
    .map((group) => group.replace(/[\^ ]+$/, ''))
    .join('=')
    .replace(/=+$/, '');
}

function fieldOf(person: Demographics, field: DemographicField, ignore?: RegExp): string {
  if (field.name === 'birthdate') return person.birthDate.replace(/\D/g, '');
  if (field.name === 'sex') return person.sex.toUpperCase();
  const group = trimName(person.name).split('=').find(Boolean) ?? '';
  const component = group.split('^')[nameComponents.indexOf(field.name)] ?? '';
  // Devices drop accents and change case; neither makes another person.
  const folded = (ignore ? component.replace(ignore, '') : component)
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toUpperCase()
    .trim();
  return field.initial ? ([...folded][0] ?? '') : folded;
}

/** Whether two records that differ in identity show the same person: required fields must exist. */
export function demographicsMatch(
  alternatives: readonly DemographicMatch[],
  a: Demographics,
  b: Demographics,
): boolean {
  return (
    alternatives.length === 0 ||
    alternatives.some(({ fields, ignore }) =>
      fields.every((field) => {
        const [left, right] = [fieldOf(a, field, ignore), fieldOf(b, field, ignore)];
        return left && right ? left === right : field.optional;
      }),
    )
  );
}

/** Whether two records under one identity show different people. A missing value says nothing. */
export function demographicsContradict(
  alternatives: readonly DemographicMatch[],
  a: Demographics,
  b: Demographics,
): boolean {
  const lenient = alternatives.map(({ fields, ignore }) => ({
    ignore,
    fields: fields.map((field) => ({ ...field, optional: true })),
  }));
  return !demographicsMatch(lenient, a, b);
}

/** Family name, given name and birth date all differ: no rename or typing slip explains that. */
export function plainlyOthers(a: Demographics, b: Demographics): boolean {
  const alternatives = (['familyname', 'givenname', 'birthdate'] as const).map((name) => ({
    fields: [{ name, initial: false, optional: true }],
  }));
  return !demographicsMatch(alternatives, a, b);
}
