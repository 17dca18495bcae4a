import { z } from 'zod';

export const fhir = z.strictObject({}).prefault({}).describe('The FHIR API.');
