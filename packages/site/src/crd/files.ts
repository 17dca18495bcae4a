import { stringify } from 'yaml';
import {
  customResourceDefinition,
  hospitalSiteResource,
  modalityAeResource,
} from './definitions.ts';
import { referencePage } from './reference.ts';

/** Every file that comes from the schema, by its path from the repository's root. */
export function generatedFiles(): Map<string, string> {
  const files = new Map<string, string>();
  for (const resource of [hospitalSiteResource, modalityAeResource]) {
    const definition = customResourceDefinition(resource);
    const body = stringify(definition, { aliasDuplicateObjects: false, version: '1.1' });
    const yaml = `# Generated from packages/site by \`npm run crds\`.\n${body}`;
    files.set(`crds/${resource.plural}.yaml`, yaml);
    files.set(`charts/gantry/files/crds/${resource.plural}.yaml`, yaml);
    files.set(`docs/reference/${resource.kind.toLowerCase()}.md`, referencePage(resource));
  }
  return files;
}
