import { setImmediate } from 'node:timers/promises';
import { isResource, type Json, type Resource } from '../formats/json.ts';
import { FhirError, type Issue } from '../formats/outcome.ts';
import { type InvariantCheck, StructureCheck } from './structure.ts';

const INVARIANTS_PER_TURN = 200;

/** Everything that the R5 definitions hold against a resource. */
export async function validate(value: Json | undefined): Promise<Issue[]> {
  const check = new StructureCheck();
  check.resource(value, isResource(value) ? value.resourceType : 'Resource');
  // Invariants assume elements of the right types.
  const errors = check.errors.length > 0 ? check.errors : await brokenInvariants(check.invariants);
  return [...errors, ...check.warnings];
}

async function brokenInvariants(checks: InvariantCheck[]): Promise<Issue[]> {
  const { createEvaluator } = await import('./fhirpath.ts');
  const evaluate = createEvaluator();
  const issues: Issue[] = [];
  for (const [index, check] of checks.entries()) {
    if (index % INVARIANTS_PER_TURN === INVARIANTS_PER_TURN - 1) await setImmediate();
    const { invariant, value, type, path, resource, rootResource } = check;
    try {
      if (evaluate(type, invariant.expression, value, { resource, rootResource })[0] !== false) {
        continue;
      }
      issues.push({ code: 'invariant', path, message: `${invariant.key}: ${invariant.human}` });
    } catch (error) {
      const message = `${invariant.key} could not be checked: ${error}`;
      issues.push({ severity: 'warning', code: 'not-supported', path, message });
    }
  }
  return issues;
}

/** 400 for what is not FHIR at all, 422 for FHIR that breaks a rule. */
export function refuseIssues(issues: Issue[]): void {
  const errors = issues.filter(({ severity = 'error' }) => severity === 'error');
  if (errors.length === 0) return;
  const malformed = errors.some(({ code }) => code === 'structure' || code === 'value');
  throw new FhirError(malformed ? 400 : 422, errors);
}

export async function requireValid(resource: Resource): Promise<void> {
  refuseIssues(await validate(resource));
}
