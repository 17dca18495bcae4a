import { z } from 'zod';

export const signingFields = {
  requireSignature: z
    .enum(['None', 'Any', 'Creator'])
    .default('None')
    .describe(
      "Refuse the device's images unless they bear a valid, trusted signature: any at the top " +
        'level, or one that meets the creator profile.',
    ),
};
