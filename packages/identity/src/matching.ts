import { type Comparison, compareDemographics, type Demographics } from './demographics.ts';
import { foldText } from './folding.ts';
import {
  type DemographicField,
  type DemographicMatch,
  parsePatientMatching,
} from './matching-expression.ts';
import { sameWord } from './spelling.ts';

export * from './matching-expression.ts';

/** When an image is taken to be of a known patient. */
export interface Matching {
  /** An image with no ID may be matched by its demographics. */
  idOptional: boolean;
  /** An ID with no issuer may match the same ID with one. */
  issuerOptional: boolean;
  /** Demographics do not count when the image itself names the patient's issuer. */
  trustIssuer: boolean;
  compare(known: readonly Demographics[], given: Demographics): Comparison;
}

const nameComponents = ['familyname', 'givenname', 'middlename', 'nameprefix', 'namesuffix'];

function fieldOf(person: Demographics, field: DemographicField, ignore?: RegExp): string {
  if (field.name === 'birthdate') return person.birthDate.replace(/\D/g, '');
  if (field.name === 'sex') return person.sex;
  const group = person.name.split('=').find((one) => /[^^ ]/.test(one)) ?? '';
  const component = group.split('^')[nameComponents.indexOf(field.name)] ?? '';
  const text = (ignore ? component.replace(ignore, '') : component).trim();
  return field.initial ? ([...foldText(text)][0] ?? '') : text;
}

function compareFields({ fields, ignore }: DemographicMatch, a: Demographics, b: Demographics) {
  const results = fields.map((field): Comparison => {
    const [left, right] = [fieldOf(a, field, ignore), fieldOf(b, field, ignore)];
    if (left && right) return sameWord(left, right) ? 'agrees' : 'conflicts';
    return field.optional ? 'agrees' : 'too-little';
  });
  return (['conflicts', 'too-little'] as const).find((one) => results.includes(one)) ?? 'agrees';
}

/** Gantry's own rules, or those of the site's expression. */
export function matchingOf(expression?: string): Matching {
  if (expression === undefined) {
    const compare = compareDemographics;
    return { idOptional: false, issuerOptional: true, trustIssuer: false, compare };
  }
  const { alternatives, ...flags } = parsePatientMatching(expression);
  return {
    ...flags,
    compare(known, given) {
      if (alternatives.length === 0) return 'agrees';
      // A blank record contradicts nobody, so it would let every image through.
      const results = known
        .filter(({ name, birthDate }) => name || birthDate)
        .flatMap((one) => alternatives.map((fields) => compareFields(fields, one, given)));
      const best = (['agrees', 'too-little', 'conflicts'] as const).find((one) =>
        results.includes(one),
      );
      return best ?? 'too-little';
    },
  };
}
