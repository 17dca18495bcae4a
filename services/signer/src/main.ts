import { SignerServiceService } from '@gantry/proto';
import type { ServiceDefinition } from '@gantry/runtime';
import { historyMigration } from './keys/history.ts';
import { openKeyRing } from './keys/key-ring.ts';
import { signerHandlers } from './signer-service.ts';

export const service: ServiceDefinition = {
  name: 'signer',
  migrations: [historyMigration],
  async start(context) {
    const ring = await openKeyRing(context);
    context.grpc.serve(SignerServiceService, signerHandlers(context, ring));
    context.meter.createGauge(
      'gantry_certificate_expiry_timestamp_seconds',
      { description: 'When a certificate in use expires.' },
      (observe) =>
        observe(Date.parse(ring.current.certificate.validTo) / 1000, { certificate: 'signing' }),
    );
  },
};
