import type { Field } from '@gantry/hl7';
import { issuerNamed, systemOfIssuer } from '@gantry/identity';
import type { Identifier } from 'fhir/r5';
import { coded } from './codes.ts';

/** HD: who issued an identifier. */
export interface Authority {
  namespace: string;
  universalId: string;
  universalIdType: string;
}

/** The three parts of an HD, from `first` on. */
export function authorityAt(field: Field, first = 1): Authority {
  return {
    namespace: field.get(first),
    universalId: field.get(first + 1),
    universalIdType: field.get(first + 2),
  };
}

/** The part of HL7 table 0203 that identifies people, visits and orders. */
const identifierTypes = new Set(
  `ACSN AN DL DN EI EN FILL HC JHN MA MB MC MD MR NH NI NII NPI PI PLAC PN PPN PRN PT RRI SB SN
   SS TAX U VN`.split(/\s+/),
);

export function identifier(value: string, type: string, authority?: Authority): Identifier {
  return {
    type: identifierTypes.has(type) ? coded('v2-0203', type) : { text: type },
    system: authority && systemOfIssuer(issuerNamed(authority.namespace, authority.universalId)),
    value,
    assigner: { display: authority?.namespace || authority?.universalId },
  };
}

/** CX. */
export function extendedIdentifier(field: Field, defaultType = ''): Identifier | undefined {
  const value = field.get();
  return value
    ? identifier(value, field.get(5) || defaultType, authorityAt(field.part(4)))
    : undefined;
}

/** EI. */
export function entityIdentifier(field: Field | undefined, type: string): Identifier[] {
  const value = field?.get();
  return field && value ? [identifier(value, type, authorityAt(field, 2))] : [];
}

/** Identifiers of other types stay, as a later message may give only some. */
export function withIdentifiers(old: Identifier[] = [], given: Identifier[]): Identifier[] {
  const typeOf = (one: Identifier) => one.type?.coding?.[0]?.code;
  const kept = old.filter((one) => !given.some((other) => typeOf(other) === typeOf(one)));
  return [...kept, ...given].sort((a, b) => (typeOf(a) ?? '').localeCompare(typeOf(b) ?? ''));
}
