import type { Field, Group } from '@gantry/hl7';
import type { Attribute } from '@gantry/proto';
import type { MappedAttribute } from '@gantry/site';
import { firstField, type Reading } from '../reading/reading.ts';

/** An item of a sequence, by keyword. */
export interface Item {
  [keyword: string]: string | Item[];
}

export type Value = string | string[] | { items: Item[] };

export interface Sourced {
  /** The empty string once it has been deleted. */
  value: Value;
  /** The field that it came from, or how it was made up. */
  source: string;
  /** It stands in for a value that has not been given. */
  standIn?: true;
  /** When it was so, in milliseconds; for what changes with time, such as a weight. */
  at?: number;
}

/** DICOM attributes by keyword. */
export type Attributes = Readonly<Record<string, Sourced>>;

export interface Scope {
  reading: Reading;
  group: Group;
  /** The field is one of the rule's fall-backs. */
  standIn: boolean;
}

export interface Rule {
  /** The first of these that has a value counts. A sender's field map replaces them. */
  from: readonly string[];
  fallBack?: readonly string[];
  /** Others refer to it: it cannot be deleted, and one fall-back does not replace another. */
  isIdentifier?: true;
  /** The attributes that describe its value, and so go when that changes. */
  describedBy?: readonly MappedAttribute[];
  /** Undefined passes on to the next field. */
  read(field: Field, scope: Scope): Value | undefined;
}

export type Rules = Partial<Record<MappedAttribute, Rule>>;

/** The fields that an attribute comes from, for this sender. */
export function pathsOf(keyword: string, rule: Pick<Rule, 'from'>, reading: Reading) {
  return reading.sender.fieldMap[keyword]?.split(/, ?/) ?? rule.from;
}

/** The field behind an attribute, so that FHIR follows the field map too. */
export function sourceFinder<Table extends Record<string, Rule>>(rules: Table) {
  return (keyword: keyof Table & string, group: Group, reading: Reading): Field | undefined => {
    const { from = [], fallBack = [] } = rules[keyword] ?? {};
    return firstField(group, ...pathsOf(keyword, { from }, reading), ...fallBack);
  };
}

function readAttribute(keyword: string, rule: Rule, group: Group, reading: Reading) {
  const paths = pathsOf(keyword, rule, reading);
  for (const [index, path] of [...paths, ...(rule.fallBack ?? [])].entries()) {
    const field = group.field(path);
    const standIn = index >= paths.length;
    if (field.isEmpty || (field.isNull && rule.isIdentifier)) continue;
    const value = field.isNull ? '' : rule.read(field, { reading, group, standIn });
    if (value !== undefined) return { value, source: path, ...(standIn && { standIn }) };
  }
  return undefined;
}

/** What the segments say, and no more. */
export function readAttributes(rules: Rules, group: Group, reading: Reading): Attributes {
  const attributes: Record<string, Sourced> = {};
  for (const [keyword, rule] of Object.entries(rules)) {
    const attribute = readAttribute(keyword, rule, group, reading);
    if (attribute) attributes[keyword] = attribute;
  }
  return attributes;
}

/**
 * What is not mentioned stays, unless it describes a value that has changed. A fall-back never
 * replaces a value that was really given, nor an older value a newer one.
 */
export function mergeAttributes(
  rules: Readonly<Record<string, Rule>>,
  stored: Attributes,
  given: Attributes,
): Attributes {
  const accepted = Object.entries(given).filter(([keyword, { standIn, at = Infinity }]) => {
    const old = stored[keyword];
    if (at < (old?.at ?? -Infinity)) return false;
    return !standIn || !old || (old.standIn && !rules[keyword]?.isIdentifier);
  });
  const outdated = accepted.flatMap(([keyword, now]) => {
    const isChanged =
      stored[keyword] && !stored[keyword].standIn && textOf(stored[keyword]) !== textOf(now);
    return isChanged ? (rules[keyword]?.describedBy ?? []) : [];
  });
  return { ...without(stored, outdated), ...Object.fromEntries(accepted) };
}

export function without(attributes: Attributes, keywords: readonly string[]): Attributes {
  return Object.fromEntries(
    Object.entries(attributes).filter(([keyword]) => !keywords.includes(keyword)),
  );
}

export function textOf(attribute: Sourced | undefined): string {
  return textsOf(attribute)[0] ?? '';
}

export function textsOf(attribute: Sourced | undefined): string[] {
  const value = attribute?.value;
  if (!value) return [];
  if (typeof value === 'string') return [value];
  return Array.isArray(value) ? value : [];
}

function toAttribute(keyword: string, value: Value): Attribute[] {
  if (value === '') return [];
  if (typeof value === 'string') return [{ keyword, values: [value], items: [] }];
  if (Array.isArray(value)) return [{ keyword, values: value, items: [] }];
  const items = value.items.map((item) => ({
    attributes: Object.entries(item).flatMap(([name, inner]) =>
      toAttribute(name, typeof inner === 'string' ? inner : { items: inner }),
    ),
  }));
  return items.length > 0 ? [{ keyword, values: [], items }] : [];
}

/** The form in which events carry attributes. */
export function attributeList(attributes: Attributes): Attribute[] {
  return Object.entries(attributes).flatMap(([keyword, { value }]) => toAttribute(keyword, value));
}
