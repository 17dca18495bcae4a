import { requireGrant } from '../access/reach.ts';
import { isResource, type Json, objectsAt } from '../formats/json.ts';
import { information, operationOutcome, refusal } from '../formats/outcome.ts';
import { unsupported } from '../search/criteria.ts';
import type { Answer, Call, Session } from '../session/session.ts';
import { validate } from '../validation/validate.ts';

const isParameters = (body: Json | undefined) =>
  isResource(body) && body.resourceType === 'Parameters';

/** An operation's simple parameters, from the URL and from a Parameters body. */
export function operationQuery({ query, body }: Call): URLSearchParams {
  const all = new URLSearchParams(query);
  for (const parameter of isParameters(body) ? objectsAt(body, 'parameter') : []) {
    const value = Object.entries(parameter).find(([key]) => key.startsWith('value'))?.[1];
    const text = objectsAt(value)[0]?.reference ?? value;
    if (text !== undefined) all.append(String(parameter.name), String(text));
  }
  return all;
}

/** `Type/$validate`. A resource that fails is still a 200: the validation itself has worked. */
export async function validateOperation(session: Session, call: Call): Promise<Answer> {
  const { type, body } = call;
  const { principal } = session.access;
  if (!principal.grant(type, 'c') && !principal.grant(type, 'u')) {
    requireGrant(session.access, type, 'r');
  }
  const query = operationQuery(call);
  const profile = query.get('profile');
  if (profile && profile !== `http://hl7.org/fhir/StructureDefinition/${type}`) {
    throw unsupported('Only the base definitions of R5 are known here, and no other profile');
  }
  const mode = query.get('mode') ?? 'create';
  if (mode !== 'create' && mode !== 'update') throw unsupported('mode must be create or update');

  const resource = isParameters(body)
    ? objectsAt(body, 'parameter').find(({ name }) => name === 'resource')?.resource
    : body;
  if (!isResource(resource) || resource.resourceType !== type) {
    throw refusal(400, 'structure', `The body must be a ${type}, or Parameters that hold one`);
  }
  const issues = await validate(resource);
  if (mode === 'update' && (!resource.id || (call.id && resource.id !== call.id))) {
    issues.push({
      code: 'invalid',
      path: `${type}.id`,
      message: 'must name the resource to update',
    });
  }
  const outcome = issues[0] ? operationOutcome(issues) : information(`The ${type} is valid`);
  return { status: 200, resource: outcome };
}
