import { setImmediate } from 'node:timers/promises';
import { signSha256Digest, validityAt } from '@gantry/dicom/signature';
import { SignaturePurpose, type SignerServiceService, type SignRequest } from '@gantry/proto';
import {
  describeError,
  GrpcError,
  type Handlers,
  type ServiceContext,
  SpanKind,
} from '@gantry/runtime';
import { status } from '@grpc/grpc-js';
import { allAuthorities } from './keys/history.ts';
import type { KeyRing } from './keys/key-ring.ts';
import { requestTimestamps } from './timestamp-authority.ts';

const MAX_DIGESTS = 1000;
const SHA256_BYTES = 32;

const purposeLabels = new Map<SignaturePurpose, string>([
  [SignaturePurpose.IMAGE, 'image'],
  [SignaturePurpose.AUDIT_CHECKPOINT, 'audit-checkpoint'],
  [SignaturePurpose.NOTIFICATION, 'notification'],
]);

function check({ purpose, digests }: SignRequest): void {
  const refuse = (problem: string) => new GrpcError(status.INVALID_ARGUMENT, problem);
  if (!purposeLabels.has(purpose)) throw refuse('the request names no purpose');
  if (digests.length > MAX_DIGESTS) throw refuse(`a request has at most ${MAX_DIGESTS} digests`);
  if (digests.some(({ length }) => length !== SHA256_BYTES)) {
    throw refuse(`a digest must be the ${SHA256_BYTES} bytes of SHA-256`);
  }
}

export function signerHandlers(
  context: ServiceContext,
  ring: KeyRing,
): Handlers<typeof SignerServiceService> {
  const made = context.meter.createCounter('gantry_signatures_total', {
    description: 'Signatures made, by purpose.',
  });
  const failures = context.meter.createCounter('gantry_timestamp_failures_total', {
    description: 'Signing requests that failed at the timestamp authority.',
  });

  async function timestamps(values: Buffer[]): Promise<Buffer[]> {
    const authority = context.site.current.spec.signing.timestampAuthority;
    if (!authority) return [];
    const attributes = { 'server.address': new URL(authority.url).hostname };
    try {
      return await context.tracer.span(
        'timestamp',
        { kind: SpanKind.CLIENT, attributes },
        async () =>
          requestTimestamps(authority, values, await context.secrets.authority(authority)),
      );
    } catch (cause) {
      failures.add(1);
      const problem = `the timestamp authority failed: ${describeError(cause)}`;
      throw new GrpcError(status.UNAVAILABLE, problem, { cause });
    }
  }

  return {
    async sign(request) {
      check(request);
      const { key, certificate } = ring.current;
      if (validityAt(certificate, new Date()) !== 'valid') {
        const period = `${certificate.validFrom} to ${certificate.validTo}`;
        const problem = `the signing certificate is valid only from ${period}: replace it`;
        throw new GrpcError(status.FAILED_PRECONDITION, problem);
      }
      const values: Buffer[] = [];
      for (const digest of request.digests) {
        values.push(signSha256Digest(key, digest));
        // Under `gantry up` this thread also answers FHIR requests.
        await setImmediate();
      }
      const lasting = request.purpose !== SignaturePurpose.NOTIFICATION;
      const tokens = lasting ? await timestamps(values) : [];
      made.add(values.length, { purpose: purposeLabels.get(request.purpose) });
      return {
        certificate: certificate.raw,
        signatures: values.map((value, at) => ({
          value,
          timestamp: tokens[at] ?? Buffer.alloc(0),
        })),
      };
    },

    async getCertificates() {
      const authorities = await allAuthorities(context.database);
      return {
        certificate: ring.current.certificate.raw,
        authorities: authorities.map(({ raw }) => raw),
      };
    },
  };
}
