import { searchParameters } from '../../generated/definitions.ts';
import { lazyTable } from './lazy-table.ts';

/** The one `special` parameter that can be searched is Location's `near`. */
export type ValueKind =
  | 'token'
  | 'string'
  | 'phonetic'
  | 'reference'
  | 'date'
  | 'number'
  | 'quantity'
  | 'uri'
  | 'special';

/** One branch of a parameter's FHIRPath expression. */
export interface ValuePath {
  /** JSON names to follow, and filters to pass. */
  steps: (string | { key: string; equals: string })[];
  /** The FHIR type at the end. */
  type: string;
  /** Only references to this resource type count. */
  target?: string;
  /** Only the first value of all branches counts. */
  first?: boolean;
  /** The binding that gives a bare code its system. */
  valueSet?: string;
}

export interface SearchParameter {
  code: string;
  url: string;
  type: ValueKind | 'composite';
  paths: ValuePath[];
  targets?: string[];
  components?: { type: ValueKind; paths: ValuePath[] }[];
}

/** The resource types that have a REST endpoint. */
export const servedTypes: readonly string[] = [...searchParameters.keys()];

export const isServed = (type: string) => searchParameters.has(type);

/** AuditEvents live in the audit service; all other types in this service's own tables. */
export const isStored = (type: string) => isServed(type) && type !== 'AuditEvent';

export const storedTypes = servedTypes.filter(isStored);

const table = lazyTable(
  searchParameters,
  (parameters: SearchParameter[]) => new Map(parameters.map((one) => [one.code, one])),
);

export function parametersOf(type: string): ReadonlyMap<string, SearchParameter> {
  return table(type) ?? new Map();
}
