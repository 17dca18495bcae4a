import { z } from 'zod';
import { aeTitle } from '../fields.ts';

export const worklist = z
  .strictObject({
    aeTitle: aeTitle.default('GANTRY_MWL').describe('The AE title of worklist and MPPS.'),
  })
  .prefault({})
  .describe('The modality worklist and MPPS.');
