import { z } from 'zod';

export const signing = z
  .strictObject({
    enabled: z.boolean().default(true).describe('Sign stored images.'),
  })
  .prefault({})
  .describe('Digital signatures.');
