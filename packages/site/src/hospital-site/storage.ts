import { z } from 'zod';
import { aeTitle } from '../fields.ts';

export const storage = z
  .strictObject({
    aeTitle: aeTitle.default('GANTRY').describe('The AE title of the archive.'),
  })
  .prefault({})
  .describe('How the archive takes in images.');
