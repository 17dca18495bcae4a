import { structures, valueSets } from '../../generated/definitions.ts';
import { lazyTable } from './lazy-table.ts';

export interface Invariant {
  key: string;
  human: string;
  expression: string;
}

export interface ElementDefinition {
  /** Without `[x]`. */
  name: string;
  /** Type names; for a backbone element, its path. */
  types: string[];
  choice?: boolean;
  required?: boolean;
  repeats?: boolean;
  summary?: boolean;
  /** An attribute in XML. */
  attribute?: boolean;
  /** The URL of a required binding. */
  valueSet?: string;
  /** The resource types that a reference may name. Absent: any. */
  targets?: string[];
  invariants?: Invariant[];
}

/** An element under one of its JSON names, such as `valueQuantity`. */
export interface Property {
  key: string;
  type: string;
  element: ElementDefinition;
}

interface StoredStructure {
  resource?: boolean;
  elements: ElementDefinition[];
  invariants?: Invariant[];
}

/** A resource, a complex type or a backbone element. */
export interface Structure extends StoredStructure {
  name: string;
  /** By JSON name, in the order of the definition. */
  properties: ReadonlyMap<string, Property>;
}

const capitalised = (type: string) => type.charAt(0).toUpperCase() + type.slice(1);

export const findStructure = lazyTable(structures, (stored: StoredStructure, name): Structure => {
  const properties = stored.elements.flatMap((element) =>
    element.types.map((type) => {
      const key = element.choice ? element.name + capitalised(type) : element.name;
      return { key, type, element };
    }),
  );
  return { ...stored, name, properties: new Map(properties.map((one) => [one.key, one])) };
});

export function structureOf(name: string): Structure {
  const structure = findStructure(name);
  if (!structure) throw new Error(`FHIR R5 defines no type ${name}`);
  return structure;
}

export const isResourceType = (name: string) => findStructure(name)?.resource === true;

export const isPrimitive = (type: string) => /^[a-z]/.test(type);

/** The codes of a required binding, by system. Undefined for a set that cannot be listed. */
export const codesOf = lazyTable(
  valueSets,
  (systems: Record<string, string[]>) =>
    new Map(Object.entries(systems).map(([system, codes]) => [system, new Set(codes)])),
);
