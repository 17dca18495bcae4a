import { formatPersonName, type NameComponents } from '@gantry/dicom';
import { ErrorCode, type Field } from '@gantry/hl7';
import { fault } from '../reading/reading.ts';
import { type Authority, authorityAt } from '../values/identifiers.ts';
import { nameComponents } from '../values/people.ts';
import type { Item, Rule, Scope, Value } from './attributes.ts';

/** The most characters in a value, by VR (PS3.5 6.2). */
export const Length = { SH: 16, LO: 64, PN: 64, ST: 1024, LT: 10_240 } as const;

/** A backslash would separate values in DICOM, and only long texts may hold line breaks. */
export function oneLine(text: string): string {
  return text
    .replaceAll('\\', '/')
    .replace(/\p{Cc}+/gu, ' ')
    .trim();
}

function cut(text: string, length: number, field: Field, { reading }: Scope): string {
  if (text.length <= length || [...text].length <= length) return text;
  reading.warn(`${field.name} was cut to the ${length} characters that DICOM allows`);
  return [...text].slice(0, length).join('').trimEnd();
}

/** Descriptive text, which may be cut. */
export function label(text: string, length: number, field: Field, scope: Scope) {
  return cut(oneLine(text), length, field, scope) || undefined;
}

/** The first of these components that has a value. */
export function text(length: number, ...components: number[]): Rule['read'] {
  return (field, scope) => {
    const value = components.map((position) => field.get(position)).find(Boolean);
    return label(value ?? '', length, field, scope);
  };
}

/** All components, for an address or a free text with a stray `^`. */
export function wholeText(length: number): Rule['read'] {
  return (field, scope) => {
    const parts = Array.from({ length: 6 }, (_, index) => field.get(index + 1));
    return label(parts.filter(Boolean).join(', '), length, field, scope);
  };
}

/** The same field of every such segment in the group. */
export function everyOccurrence(field: Field, { group }: Scope): Field[] {
  const { segment, field: number = 0, component } = field.location;
  return component ? [field] : group.all(segment).map((one) => one.field(number));
}

export const comments: Rule['read'] = (field, scope) => {
  const lines = everyOccurrence(field, scope).map((one) => one.text());
  const joined = lines
    .join('\n')
    .replace(/[^\P{Cc}\n]/gu, ' ')
    .replaceAll('\n', '\r\n');
  return cut(joined.trim(), Length.LT, field, scope);
};

/** Why a value cannot be an identifier in DICOM, if it cannot. */
export function identifierProblem(value: string, length: number): string | undefined {
  const actual = [...value].length;
  if (actual > length) return `has ${actual} characters, and DICOM allows ${length}`;
  return /[\\\p{Cc}]/u.test(value) ? 'has a backslash or a control character' : undefined;
}

/**
 * An identifier is never cut or altered, as it could then be another's. Where other systems match
 * on it (`vital`), one that does not fit is a fault; else it is passed over.
 */
export function exact(length: number, vital?: 'vital'): Rule['read'] {
  return (field, { reading, standIn }) => {
    const problem = identifierProblem(field.get(), length);
    if (!problem) return field.get() || undefined;
    if (vital && !standIn) throw fault(ErrorCode.DataType, field, problem);
    return reading.warn(`${field.name} ${problem}; not used on the worklist`);
  };
}

/** Each repetition as one value. */
export function repeated(read: Rule['read']): Rule['read'] {
  return (field, scope) => {
    const values = field.repetitions().map((repetition) => read(repetition, scope));
    const texts = values.filter((value) => typeof value === 'string');
    return texts.length > 0 ? texts : undefined;
  };
}

function nameGroup(name: NameComponents, field: Field, scope: Scope): string {
  return cut(formatPersonName({ alphabetic: name }), Length.PN, field, scope);
}

/** XPN: the legal name, with its ideographic and phonetic forms (XPN-8) as further groups. */
export const personName: Rule['read'] = (field, scope) => {
  const names = field.repetitions();
  const groups = ['A', 'I', 'P'].map((form) => {
    const inForm = names.filter(
      (name) => (/^[IP]$/.test(name.get(8)) ? name.get(8) : 'A') === form,
    );
    const name = inForm.find((one) => one.get(7) === 'L') ?? inForm[0];
    return name ? nameGroup(nameComponents(name), field, scope) : '';
  });
  return groups.join('=').replace(/=+$/, '');
};

/** XCN, or CNN within a component. */
export const staffName: Rule['read'] = (field, scope) =>
  nameGroup(nameComponents(field, 2), field, scope) || undefined;

/** A code sequence from three components. DICOM wants all three (PS3.3 8.8). */
export function codeAt(first: number): Rule['read'] {
  return (field, scope): Value | undefined => {
    const code = oneLine(field.get(first));
    const scheme = oneLine(field.get(first + 2));
    if (!code || !scheme || identifierProblem(scheme, Length.SH)) return undefined;
    const item = {
      [identifierProblem(code, Length.SH) ? 'LongCodeValue' : 'CodeValue']: code,
      CodingSchemeDesignator: scheme,
      CodeMeaning: label(field.get(first + 1) || code, Length.LO, field, scope) ?? '',
    };
    return { items: [item] };
  };
}

/** The universal part of an HD, which DICOM takes only together with its type. */
export function universalEntity({ universalId, universalIdType }: Authority): Item | undefined {
  const typed = /^(DNS|EUI64|ISO|URI|UUID|X400|X500)$/.test(universalIdType.toUpperCase());
  if (!universalId || !typed) return undefined;
  return {
    UniversalEntityID: oneLine(universalId),
    UniversalEntityIDType: universalIdType.toUpperCase(),
  };
}

/** The HL7v2 Hierarchic Designator macro, from the three components that start at `first`. */
export function issuerAt(first: number): Rule['read'] {
  return (field) => {
    const authority = authorityAt(field, first);
    const universal = universalEntity(authority);
    if (!authority.namespace && !universal) return undefined;
    return { items: [{ LocalNamespaceEntityID: oneLine(authority.namespace), ...universal }] };
  };
}
