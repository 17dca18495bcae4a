import { HttpError } from '@gantry/runtime';
import type { Resource } from './json.ts';

/** The codes of http://hl7.org/fhir/issue-type that this server uses. */
export type IssueType =
  | 'structure'
  | 'required'
  | 'value'
  | 'invariant'
  | 'invalid'
  | 'code-invalid'
  | 'login'
  | 'forbidden'
  | 'suppressed'
  | 'not-supported'
  | 'not-found'
  | 'deleted'
  | 'duplicate'
  | 'multiple-matches'
  | 'conflict'
  | 'too-long'
  | 'too-costly'
  | 'business-rule'
  | 'processing'
  | 'throttled'
  | 'transient'
  | 'exception'
  | 'informational';

export interface Issue {
  code: IssueType;
  message: string;
  /** The element at fault, such as `Patient.name[0].family`. */
  path?: string;
  /** Default: error. */
  severity?: 'error' | 'warning' | 'information';
}

/** A refusal. Its text may quote the request, so it goes to the client and never to the log. */
export class FhirError extends HttpError {
  constructor(
    status: number,
    readonly issues: readonly Issue[],
  ) {
    super(status, issues.map(describe).join('; '));
  }
}

export function refusal(status: number, code: IssueType, message: string, path?: string) {
  return new FhirError(status, [{ code, message, path }]);
}

const describe = ({ path, message }: Issue) => (path ? `${path}: ${message}` : message);

export function operationOutcome(issues: readonly Issue[]): Resource {
  return {
    resourceType: 'OperationOutcome',
    issue: issues.map((issue) => ({
      severity: issue.severity ?? 'error',
      code: issue.code,
      diagnostics: describe(issue),
      expression: issue.path ? [issue.path] : undefined,
    })),
  };
}

export const information = (message: string) =>
  operationOutcome([{ severity: 'information', code: 'informational', message }]);
