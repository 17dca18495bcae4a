import type { Secrets } from '@gantry/runtime';
import { discoverIssuer, Scope } from '@gantry/runtime';
import type { HospitalSiteSpec } from '@gantry/site';

const scopes = ['patient', 'user', 'system'].flatMap((level) =>
  ['read', 'write', '*', 'rs', 'cruds'].map((permissions) => `${level}/*.${permissions}`),
);

const ownPart = {
  scopes_supported: [...scopes, Scope.BreakTheGlass],
  capabilities: ['permission-v1', 'permission-v2', 'permission-patient', 'permission-user'],
};

const FROM_ISSUER = [
  'issuer',
  'jwks_uri',
  'authorization_endpoint',
  'token_endpoint',
  'introspection_endpoint',
  'revocation_endpoint',
  'registration_endpoint',
  'grant_types_supported',
  'response_types_supported',
  'code_challenge_methods_supported',
  'token_endpoint_auth_methods_supported',
  'token_endpoint_auth_signing_alg_values_supported',
];

const capabilityOfMethod = {
  private_key_jwt: 'client-confidential-asymmetric',
  client_secret_basic: 'client-confidential-symmetric',
  none: 'client-public',
};

/** SMART App Launch, "Conformance". The local issuer has no endpoints: `gantry token` is all of it. */
export async function smartConfiguration(
  oidc: HospitalSiteSpec['oidc'],
  secrets: Secrets,
): Promise<object> {
  if (!oidc) return { ...ownPart, grant_types_supported: [], code_challenge_methods_supported: [] };
  const discovered = await discoverIssuer(oidc.issuer, await secrets.authority(oidc));
  const methods = [discovered.token_endpoint_auth_methods_supported].flat();
  const clients = Object.entries(capabilityOfMethod).filter(([method]) => methods.includes(method));
  return {
    ...Object.fromEntries(FROM_ISSUER.map((name) => [name, discovered[name]])),
    ...ownPart,
    capabilities: [...ownPart.capabilities, ...clients.map(([, capability]) => capability)],
  };
}
