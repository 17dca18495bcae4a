import { z } from 'zod';
import { aeTitle } from '../fields.ts';

export const worklist = z
  .strictObject({
    aeTitle: aeTitle.default('GANTRY_MWL').describe('The AE title of worklist and MPPS.'),
    expireAfterHours: z
      .int()
      .min(1)
      .max(87_600)
      .default(72)
      .describe(
        'An unfinished step leaves the worklist this long after the later of its start and its last change.',
      ),
    imagesSettleSeconds: z
      .int()
      .min(0)
      .max(86_400)
      .default(5)
      .describe('A step without MPPS is completed once no image has come for this long.'),
  })
  .prefault({})
  .describe('The modality worklist and MPPS.');
