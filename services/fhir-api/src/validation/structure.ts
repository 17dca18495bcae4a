import {
  type Invariant,
  isPrimitive,
  isResourceType,
  type Property,
  type Structure,
  structureOf,
} from '../definitions/structures.ts';
import {
  isObject,
  isResource,
  type Json,
  type JsonObject,
  listOf,
  textAt,
} from '../formats/json.ts';
import type { Issue, IssueType } from '../formats/outcome.ts';
import { primitiveFault } from '../formats/primitives.ts';
import { parseReference } from '../formats/references.ts';
import { bindingFault } from './bindings.ts';

const MAX_ISSUES = 100;

interface Scope {
  resource: JsonObject;
  /** The container of a contained resource; otherwise the resource itself. */
  rootResource: JsonObject;
}

export interface InvariantCheck extends Scope {
  invariant: Invariant;
  value: Json;
  type: string;
  path: string;
}

/** Checks elements, cardinality, types and bindings, and notes the invariants that apply. */
export class StructureCheck {
  readonly errors: Issue[] = [];
  readonly warnings: Issue[] = [];
  readonly invariants: InvariantCheck[] = [];

  resource(value: Json | undefined, path: string, container?: JsonObject): void {
    if (!isResource(value) || !isResourceType(value.resourceType)) {
      this.report('structure', path, 'must be a resource, with a resourceType of FHIR R5');
      return;
    }
    const scope = { resource: value, rootResource: container ?? value };
    this.object(value, structureOf(value.resourceType), path, scope);
  }

  private report(code: IssueType, path: string, message: string): void {
    if (this.errors.length < MAX_ISSUES) this.errors.push({ code, path, message });
  }

  /** For rules that the specification's own examples break. */
  private warn(code: IssueType, path: string, message: string): void {
    if (this.warnings.length >= MAX_ISSUES) return;
    this.warnings.push({ severity: 'warning', code, path, message });
  }

  private object(object: JsonObject, structure: Structure, path: string, scope: Scope): void {
    const present = new Map<string, Property>();
    for (const [key, value] of Object.entries(object)) {
      if (value === undefined || (key === 'resourceType' && structure.resource)) continue;
      const property = structure.properties.get(key.replace(/^_/, ''));
      if (!property || (key !== property.key && !mayHaveExtras(property))) {
        this.report('structure', `${path}.${key}`, `is not an element of ${structure.name}`);
        continue;
      }
      const { name } = property.element;
      const earlier = present.get(name);
      if (!earlier) this.property(object, property, `${path}.${property.key}`, scope);
      else if (earlier !== property) {
        this.report('structure', `${path}.${key}`, `cannot stand beside ${earlier.key}`);
      }
      present.set(name, earlier ?? property);
    }
    for (const { name, required, choice } of structure.elements) {
      if (!required || present.has(name)) continue;
      this.report('required', `${path}.${name}${choice ? '[x]' : ''}`, 'is required');
    }
    if (structure.name === 'Extension' && present.has('extension') === present.has('value')) {
      this.report('invariant', path, 'ext-1: must have either extensions or a value, not both');
    }
    this.note(structure.invariants, object, structure.name, path, scope);
  }

  private property(object: JsonObject, property: Property, path: string, scope: Scope): void {
    const { key, element } = property;
    const [value, extra] = [object[key], object[`_${key}`]];
    const given = [value, extra].filter((one) => one !== undefined);
    if (given.some((one) => Array.isArray(one) !== Boolean(element.repeats))) {
      this.report('structure', path, element.repeats ? 'must be an array' : 'may appear only once');
    } else if (given.some((one) => one === null || (Array.isArray(one) && one.length === 0))) {
      this.report('structure', path, 'must be left out when it is null or empty');
    } else if (Array.isArray(value) && Array.isArray(extra) && value.length !== extra.length) {
      this.report('structure', path, `must have as many items as _${key}`);
    } else {
      const [values, extras] = [listOf(value), listOf(extra)];
      for (let index = 0; index < Math.max(values.length, extras.length); index++) {
        const itemPath = element.repeats ? `${path}[${index}]` : path;
        this.item(values[index] ?? null, extras[index] ?? null, property, itemPath, scope);
      }
    }
  }

  private item(value: Json, extra: Json, property: Property, path: string, scope: Scope): void {
    const { type, element } = property;
    if (extra !== null) this.complex(extra, 'Element', path, scope, value !== null);
    if (value === null) {
      if (extra === null) this.report('structure', path, 'must not be null');
      return;
    }
    if (type === 'Resource') {
      this.resource(value, path, element.name === 'contained' ? scope.resource : undefined);
      return;
    }
    if (isPrimitive(type)) {
      const fault = primitiveFault(value, type);
      if (fault) {
        this.report('value', path, fault);
        return;
      }
    } else this.complex(value, type, path, scope, false);

    const unbound = element.valueSet && bindingFault(value, type, element.valueSet);
    if (unbound) this.report('code-invalid', path, unbound);
    const reference = type === 'CodeableReference' && isObject(value) ? value.reference : value;
    const target = parseReference(textAt(reference, 'reference'));
    if (target && element.targets && !element.targets.includes(target.type)) {
      const message = `must refer to ${element.targets.join(' or ')}`;
      if (/^(subject|patient|encounter)$/.test(element.name)) this.report('invalid', path, message);
      else this.warn('invalid', path, message);
    }
    this.note(element.invariants, value, type, path, scope);
  }

  private complex(value: Json, type: string, path: string, scope: Scope, hasValue: boolean): void {
    if (!isObject(value)) {
      this.report('structure', path, `must be an object (${type})`);
      return;
    }
    const keys = Object.keys(value);
    if (keys.length === 0) this.report('structure', path, 'must be left out when it is empty');
    else if (!hasValue && keys.every((key) => key === 'id')) {
      this.warn('invariant', path, 'ele-1: must have a value or children');
    }
    this.object(value, structureOf(type), path, scope);
  }

  private note(all: Invariant[] | undefined, value: Json, type: string, path: string, at: Scope) {
    for (const invariant of all ?? [])
      this.invariants.push({ invariant, value, type, path, ...at });
  }
}

const mayHaveExtras = ({ type, element }: Property) =>
  isPrimitive(type) && type !== 'xhtml' && !element.attribute;
