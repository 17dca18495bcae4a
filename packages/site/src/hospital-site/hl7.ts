import { z } from 'zod';

export const hl7 = z.strictObject({}).prefault({}).describe('The HL7 v2 interface.');
