import { refusal } from '../formats/outcome.ts';
import { type Criterion, criterionOf, type SearchScope, unsupported } from './criteria.ts';

const MAX_CRITERIA = 30;

/** These shape the answer, and select nothing. `_totalMethod` is what fhirpy adds to a count. */
const RESULT_PARAMETER =
  /^_(count|cursor|elements|format|pretty|sort|summary|total|totalMethod|type|(rev)?include(:.*)?)$/;

/** The parameters that select. One without a value selects nothing (FHIR R5, Search, 3.2.1.5.3). */
export const selectingParameters = (query: URLSearchParams) =>
  [...query].filter(([name, value]) => value !== '' && !RESULT_PARAMETER.test(name));

export const unknownParameter = (type: string, name: string) =>
  unsupported(`${type} has no search parameter ${name}; see the CapabilityStatement`);

/**
 * An unknown parameter is refused: ignoring a mistyped `patient` would return everyone's data.
 * With `onUnknown`, it is reported there and left out.
 */
export function parseCriteria(
  scope: SearchScope,
  type: string,
  query: URLSearchParams,
  onUnknown?: (name: string) => void,
): Criterion[] {
  const parameters = selectingParameters(query);
  if (parameters.length > MAX_CRITERIA) {
    throw refusal(400, 'too-costly', `A search takes at most ${MAX_CRITERIA} parameters`);
  }
  return parameters.flatMap(([name, value]) => {
    if (value.includes('\0')) throw refusal(400, 'invalid', `${name} holds a NUL character`);
    const criterion = criterionOf(scope, type, name, value);
    if (criterion) return [criterion];
    if (!onUnknown) throw unknownParameter(type, name);
    onUnknown(name);
    return [];
  });
}
