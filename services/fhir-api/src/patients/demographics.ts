import { formatPersonName } from '@gantry/dicom';
import type { Demographics } from '@gantry/identity';
import { objectsAt, type Resource, textAt, textsAt } from '../formats/json.ts';

export const genderOfSex: Record<string, string | undefined> = {
  M: 'male',
  F: 'female',
  O: 'other',
};

export function demographicsOf(patient: Resource): Demographics {
  const names = objectsAt(patient, 'name');
  const name = names.find(({ use }) => use === 'official') ?? names[0];
  const [given, ...middle] = textsAt(name, 'given');
  const alphabetic = {
    family: textAt(name, 'family') ?? (given ? undefined : textAt(name, 'text')),
    given,
    middle: middle.join(' '),
    prefix: textsAt(name, 'prefix').join(' '),
    suffix: textsAt(name, 'suffix').join(' '),
  };
  const born = textAt(patient, 'birthDate')?.replaceAll('-', '') ?? '';
  return {
    name: formatPersonName({ alphabetic }),
    birthDate: born.length === 8 ? born : '',
    sex: Object.keys(genderOfSex).find((sex) => genderOfSex[sex] === patient.gender) ?? '',
  };
}
