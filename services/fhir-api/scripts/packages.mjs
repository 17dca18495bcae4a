import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Every resource of one type in an installed FHIR package, whose files are `Type-id.json`. */
export function* resourcesOf(packageName, type) {
  const directory = join('node_modules', packageName);
  for (const file of readdirSync(directory).sort()) {
    if (file.startsWith(`${type}-`)) yield JSON.parse(readFileSync(join(directory, file), 'utf8'));
  }
}
