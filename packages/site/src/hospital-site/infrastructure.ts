import { z } from 'zod';
import { httpUrl, objectName, secretName } from '../fields.ts';
import { blobUsers, serviceNames } from '../services.ts';

export const database = z
  .strictObject({
    secretName: secretName(serviceNames, 'The Secret that holds the PostgreSQL connection URL.'),
    key: z.string().min(1).max(253).default('uri').describe('The key of the URL in that Secret.'),
    caSecretName: secretName(
      serviceNames,
      'A Secret whose `ca.crt` verifies the server. Setting it turns on TLS.',
    ).optional(),
    connections: z.int().min(2).max(200).default(10).describe('The pool size of each replica.'),
  })
  .describe("The site's PostgreSQL. Needed in a cluster; without it `gantry up` runs its own.");

export const kafka = z
  .strictObject({
    brokers: z
      .array(
        z
          .string()
          .max(260)
          .regex(/^\S+:[0-9]+$/, 'must be host:port'),
      )
      .min(1)
      .max(32)
      .describe('Bootstrap brokers, as host:port.'),
    tls: z
      .strictObject({
        caSecretName: secretName(
          serviceNames,
          'A Secret whose `ca.crt` verifies the brokers. Default: the public authorities.',
        ).optional(),
      })
      .optional()
      .describe('Connect with TLS.'),
    sasl: z
      .strictObject({
        mechanism: z
          .enum(['SCRAM-SHA-256', 'SCRAM-SHA-512'])
          .default('SCRAM-SHA-512')
          .describe('The SASL mechanism.'),
        username: z.string().min(1).max(253).describe('The user name.'),
        secretName: secretName(serviceNames, 'The Secret that holds `password`.'),
      })
      .optional()
      .describe('Sign in with SASL/SCRAM.'),
    topicPrefix: z
      .string()
      .max(200)
      .regex(/^[\w.-]+$/)
      .optional()
      .describe('Starts the names of topics and groups. Default: `gantry.NAMESPACE.SITE`.'),
    partitions: z.int().min(1).max(256).default(6).describe('Partitions of a topic Gantry makes.'),
    replicationFactor: z
      .int()
      .min(1)
      .max(9)
      .optional()
      .describe("Replicas of a topic Gantry makes. Default: the brokers' own."),
  })
  .describe("The site's Kafka. Needed in a cluster; without it events go through PostgreSQL.");

export const ONE_S3_IDENTITY = 'set one of secretName and webIdentity';

const webIdentity = z
  .strictObject({
    roleArn: z
      .string()
      .min(1)
      .max(2048)
      .optional()
      .describe(
        "The role to assume with the token of the pods' ServiceAccount. Default: the role and the " +
          'token that the platform puts in `AWS_ROLE_ARN` and `AWS_WEB_IDENTITY_TOKEN_FILE`.',
      ),
    audience: z
      .string()
      .min(1)
      .max(253)
      .default('sts.amazonaws.com')
      .describe('The audience of that token.'),
    stsEndpoint: httpUrl.optional().describe("The URL of a token service other than AWS's."),
  })
  .describe('Sign in with a workload identity, in place of the keys in `secretName`.');

export const blobStore = z
  .strictObject({
    s3: z
      .strictObject({
        bucket: z.string().min(3).max(63).describe('The bucket. It must exist.'),
        prefix: z.string().max(256).default('').describe('Put before every key.'),
        region: z.string().min(1).max(64).default('us-east-1').describe('The region.'),
        endpoint: httpUrl.optional().describe('The URL of a server other than AWS.'),
        secretName: secretName(
          blobUsers,
          'The Secret that holds `AWS_ACCESS_KEY_ID` and `AWS_SECRET_ACCESS_KEY`.',
        ).optional(),
        webIdentity: webIdentity.optional(),
        caSecretName: secretName(
          blobUsers,
          'A Secret whose `ca.crt` verifies the server. Default: the public authorities.',
        ).optional(),
      })
      .refine((s3) => !s3.secretName !== !s3.webIdentity, ONE_S3_IDENTITY)
      .optional()
      .describe('Keep images in an S3 bucket.'),
    volumeClaimName: objectName
      .optional()
      .describe('Keep images on this ReadWriteMany PersistentVolumeClaim.'),
  })
  .refine((store) => !store.s3 !== !store.volumeClaimName, 'set one of s3 and volumeClaimName')
  .describe('Where images and exports are kept. Without it, `gantry up` uses its data directory.');

export const telemetry = z
  .strictObject({
    otlpEndpoint: httpUrl
      .optional()
      .describe('An OTLP/HTTP collector for traces. `OTEL_*` variables take precedence.'),
    traceUrl: httpUrl
      .optional()
      .describe('Where the console links for a trace; `{traceId}` stands for its ID.'),
    logLevel: z
      .enum(['debug', 'info', 'warn', 'error'])
      .default('info')
      .describe('The least level that is logged.'),
  })
  .prefault({})
  .describe('Traces and logs.');
