import { z } from 'zod';
import { networkAddress, secretName } from '../fields.ts';

export const audit = z
  .strictObject({
    checkpointSeconds: z
      .int()
      .min(1)
      .default(60)
      .describe('How often the head of the audit chain is signed, when it has moved.'),
    syslog: networkAddress
      .extend({
        secretName: secretName(
          ['audit'],
          'A Secret with the `ca.crt` of the repository, and `tls.crt` and `tls.key` to show it.',
        ),
      })
      .optional()
      .describe('Forward every event to this IHE ATNA audit repository, over TLS syslog.'),
  })
  .prefault({})
  .describe('The audit trail.');
