import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { servedTypes } from '../../services/fhir-api/src/definitions/parameters.ts';

const directory = join(import.meta.dirname, '..', 'node_modules', 'hl7.fhir.r5.examples');

/** The specification's examples of the types that Gantry serves. */
export const examples = readdirSync(directory)
  .filter((file) => servedTypes.includes(file.split('-')[0]))
  .map((file) => {
    const text = readFileSync(join(directory, file), 'utf8');
    const resource = JSON.parse(text);
    return { file, text, resource, type: resource.resourceType };
  });
