const fieldNames = [
  'familyname',
  'givenname',
  'middlename',
  'nameprefix',
  'namesuffix',
  'birthdate',
  'sex',
] as const;

export interface DemographicField {
  name: (typeof fieldNames)[number];
  /** Only the first character counts. */
  initial: boolean;
  /** A missing value matches any. */
  optional: boolean;
}

export interface DemographicMatch {
  ignore?: RegExp;
  fields: DemographicField[];
}

export interface PatientMatching {
  idOptional: boolean;
  issuerOptional: boolean;
  /** Demographics do not count when the image and the patient name the same issuer. */
  trustIssuer: boolean;
  alternatives: DemographicMatch[];
}

function parseField(text: string): DemographicField {
  const [, word, initial, optional] = /^([a-z]+)(\(1\))?(\?)?$/.exec(text) ?? [];
  const name = fieldNames.find((known) => known === word);
  if (!name) throw new Error(`"${text}" is none of ${fieldNames.join(', ')}`);
  if (initial && !name.includes('name')) throw new Error(`${name} cannot take (1)`);
  return { name, initial: Boolean(initial), optional: Boolean(optional) };
}

function parseAlternatives(text: string): DemographicMatch[] {
  const [whole = '', ignore, fields = '', more] =
    /^(?:ignore\("(.*?)"\),)?([^|]*)(\|)?/s.exec(text) ?? [];
  const first = {
    ignore: ignore === undefined ? undefined : new RegExp(ignore, 'gi'),
    fields: fields.split(',').map((field) => parseField(field.trim())),
  };
  return more ? [first, ...parseAlternatives(text.slice(whole.length).trim())] : [first];
}

/** Reads dcm4chee's PatientMatching expression. Throws what is wrong with it. */
export function parsePatientMatching(expression: string): PatientMatching {
  const parts = /^pid(\?)?,\s*issuer(\?)?(?:,?\s*\[(.+)\]|,\s*(.+))?$/s.exec(expression.trim());
  if (!parts) throw new Error('it must have the form pid,issuer?[familyname,birthdate]');
  const [, idOptional, issuerOptional, bracketed, plain] = parts;
  const demographics = bracketed ?? plain;
  const alternatives = demographics === undefined ? [] : parseAlternatives(demographics);
  const needsFamilyName = ({ fields }: DemographicMatch) =>
    fields.some((field) => field.name === 'familyname' && !field.optional);
  if (idOptional && !(alternatives.length > 0 && alternatives.every(needsFamilyName))) {
    throw new Error('pid? needs familyname in every alternative');
  }
  return {
    idOptional: Boolean(idOptional),
    issuerOptional: Boolean(issuerOptional),
    trustIssuer: plain === undefined,
    alternatives,
  };
}
