import { codesOf } from '../definitions/structures.ts';
import { type Json, objectsAt, textAt } from '../formats/json.ts';

/** Value sets that a grammar defines, and no list. */
const grammars: Record<string, RegExp> = {
  'http://hl7.org/fhir/ValueSet/mimetypes':
    /^([\w!#$&^.+-]+\/[\w!#$&^.+-]+(\s*;.*)?|xml|json|ttl)$/,
  'http://hl7.org/fhir/ValueSet/all-languages': /^[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*$/,
};

const MAX_CODES_LISTED = 20;

function codingsOf(value: Json, type: string) {
  if (type === 'Coding') return objectsAt(value);
  return type === 'CodeableReference'
    ? objectsAt(value, 'concept', 'coding')
    : objectsAt(value, 'coding');
}

/** Why a coded value fails its required binding, if it does. */
export function bindingFault(value: Json, type: string, valueSet: string): string | undefined {
  const bare = typeof value === 'string';
  const grammar = grammars[valueSet];
  if (grammar) {
    const codes = bare ? [value] : codingsOf(value, type).map((one) => textAt(one, 'code') ?? '');
    const fits = codes.length === 0 || codes.some((code) => grammar.test(code));
    return fits ? undefined : `is not a code of ${valueSet}`;
  }
  const systems = codesOf(valueSet);
  if (!systems) return undefined;
  const known = bare
    ? [...systems.values()].some((codes) => codes.has(value))
    : codingsOf(value, type).some((coding) =>
        systems.get(textAt(coding, 'system') ?? '')?.has(textAt(coding, 'code') ?? ''),
      );
  if (known) return undefined;
  const codes = [...systems.values()].flatMap((set) => [...set]);
  const choices = codes.length <= MAX_CODES_LISTED ? `: ${codes.join(', ')}` : '';
  return `must be a code of ${valueSet}${choices}`;
}
