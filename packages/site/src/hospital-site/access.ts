import { z } from 'zod';
import { addressRange, httpUrl, secretName } from '../fields.ts';

const listeners = ['hl7-gateway', 'mwl-scp', 'storescp', 'fhir-api'] as const;

export const tls = z
  .strictObject({
    secretName: secretName(listeners, "A Secret with the site's `tls.crt` and `tls.key`."),
    caSecretName: secretName(
      listeners,
      'A Secret whose `ca.crt` verifies devices, senders and destinations.',
    ).optional(),
    https: z.boolean().default(false).describe('Serve HTTPS instead of HTTP on the HTTP port.'),
  })
  .describe('Opens TLS ports for MLLP, worklist and storage, beside the plain ones.');

export const oidc = z
  .strictObject({
    issuer: httpUrl.describe('The issuer of bearer tokens, exactly as in their `iss` claim.'),
    audience: z.string().min(1).max(2048).describe('What a token must name in its `aud` claim.'),
    jwksUrl: httpUrl
      .optional()
      .describe("The issuer's keys. Default: from its discovery document."),
    caSecretName: secretName(
      listeners,
      'A Secret whose `ca.crt` verifies the issuer. Default: the public authorities.',
    ).optional(),
    roleClaims: z
      .array(z.string().min(1).max(253))
      .max(8)
      .optional()
      .describe(
        "The claims whose values count as scopes if they are Gantry's, such as `realm_access.roles`. " +
          'Default: `roles` and `resource_access.AUDIENCE.roles`.',
      ),
    consoleClientId: z
      .string()
      .min(1)
      .max(253)
      .default('gantry-console')
      .describe('The public client with which the console signs in.'),
  })
  .describe("The hospital's identity provider. Once it is set, the local issuer's tokens fail.");

export const http = z
  .strictObject({
    publicUrl: httpUrl
      .optional()
      .describe("The base of every link in a response. Default: the request's Host."),
    corsOrigins: z
      .array(z.string().max(2048))
      .max(64)
      .default([])
      .describe('Origins whose pages may call the API, such as a viewer.'),
    requestsPerMinute: z
      .int()
      .min(1)
      .default(60_000)
      .describe('The budget of each token subject, on each replica.'),
  })
  .prefault({})
  .describe('Settings of all HTTP routes.');

export const network = z
  .strictObject({
    proxyProtocolFrom: z
      .array(addressRange)
      .max(64)
      .default([])
      .describe('MLLP and DICOM connections from these ranges must begin with a PROXY header.'),
    httpProxies: z
      .array(addressRange)
      .max(64)
      .default([])
      .describe('The `X-Forwarded-*` headers of requests from these ranges are believed.'),
    maxConnections: z
      .int()
      .min(1)
      .default(512)
      .describe('MLLP connections or DICOM associations that one replica holds at once.'),
  })
  .prefault({})
  .describe('How connections reach the site.');
