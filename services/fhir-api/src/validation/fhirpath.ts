// The FHIRPath engine and its model take 25 MiB, so this module is only ever imported on demand.
import { compile } from 'fhirpath';
import model from 'fhirpath/fhir-context/r5';
import { Decimal, isObject, type Json, textAt } from '../formats/json.ts';
import { parseReference } from '../formats/references.ts';

const MAX_COMPILED = 2000;
const compiled = new Map<string, (input: unknown, variables: object) => unknown[]>();

// The library's own resolve() fetches URLs. Here a reference yields only its type and id.
const resolve = {
  arity: { 0: [] },
  fn: (references: Json[]) =>
    references.flatMap((one) => {
      const target = parseReference(typeof one === 'string' ? one : textAt(one, 'reference'));
      if (!target) return [];
      return asNode({ resourceType: target.type, id: target.id });
    }),
};
const asNode = compile('$this', model, { resolveInternalTypes: false });

/** Throws if the expression is not FHIRPath. */
export function compileExpression(base: string, expression: string) {
  const key = `${base} ${expression}`;
  let evaluator = compiled.get(key);
  if (!evaluator) {
    if (compiled.size >= MAX_COMPILED) compiled.clear();
    const options = { traceFn: () => {}, userInvocationTable: { resolve } };
    evaluator = compile({ base, expression }, model, options);
    compiled.set(key, evaluator);
  }
  return evaluator;
}

/** An evaluator for parts of the same resources: it converts each for the engine only once. */
export function createEvaluator() {
  const converted = new WeakMap<object, unknown>();
  const plain = (value: Json | undefined): unknown => {
    if (value instanceof Decimal) return Number(value.text);
    if (Array.isArray(value)) return value.map(plain);
    if (!isObject(value)) return value;
    if (!converted.has(value)) {
      const members = Object.entries(value).filter(([, child]) => child !== undefined);
      converted.set(value, Object.fromEntries(members.map(([key, child]) => [key, plain(child)])));
    }
    return converted.get(value);
  };
  return (base: string, expression: string, input: Json, variables: Record<string, Json>) => {
    const environment = Object.entries(variables).map(([name, value]) => [name, plain(value)]);
    return compileExpression(base, expression)(plain(input), Object.fromEntries(environment));
  };
}
