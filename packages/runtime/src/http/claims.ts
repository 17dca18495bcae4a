import type { JWTPayload } from 'jose';
import { HttpError } from './errors.ts';
import type { Oidc } from './issuer.ts';
import { isKnownScope, Principal } from './scopes.ts';

const wordsOf = (claim: unknown) => [claim ?? []].flat().flatMap((text) => String(text).split(' '));

/** Entra ID allows no `/` or `*` in a scope, so there `user/*.read` is written `user.all.read`. */
function respelt(scope: string): string {
  const standard = scope.replace(/^(\w+)\.(?=.*\.)/, '$1/').replaceAll(/(?<=[/.])all\b/g, '*');
  return isKnownScope(standard) ? standard : scope;
}

/** By default, where Entra ID and Keycloak put the roles that a caller has in this application. */
function rolesOf(claims: JWTPayload, { audience, roleClaims }: Oidc): string[] {
  const paths = roleClaims?.map((path) => path.split('.')) ?? [
    ['roles'],
    ['resource_access', audience, 'roles'],
  ];
  return paths.flatMap((path) =>
    wordsOf(path.reduce((value: unknown, key) => Object(value)[key], claims)),
  );
}

export function principalOf(claims: JWTPayload, oidc: Oidc | undefined): Principal {
  const { sub, client_id, scope, scp, patient } = claims;
  const subject = sub ?? client_id;
  if (typeof subject !== 'string') throw new HttpError(401, 'the bearer token names no subject');
  const roles = oidc ? rolesOf(claims, oidc).map(respelt).filter(isKnownScope) : [];
  const patientId = typeof patient === 'string' ? patient.replace(/^Patient\//, '') : undefined;
  return new Principal(subject, [...wordsOf(scope ?? scp).map(respelt), ...roles], patientId);
}
