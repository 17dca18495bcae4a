import type { HttpError } from '@gantry/runtime';
import { FhirError, type Issue, type IssueType } from '../formats/outcome.ts';

const issueTypes: Record<number, IssueType | undefined> = {
  400: 'invalid',
  401: 'login',
  403: 'forbidden',
  404: 'not-found',
  413: 'too-long',
  415: 'not-supported',
  429: 'throttled',
  500: 'exception',
  503: 'transient',
};

/** Also for errors that come from outside the FHIR engine, such as a bad token. */
export function issuesOf(error: HttpError): readonly Issue[] {
  if (error instanceof FhirError) return error.issues;
  return [{ code: issueTypes[error.statusCode] ?? 'processing', message: error.message }];
}
