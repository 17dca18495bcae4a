// Compiles the names and types of fields from the hl7-dictionary package (MIT).
import { mkdirSync, writeFileSync } from 'node:fs';
import dictionary from 'hl7-dictionary';

const segments = {};
// Later versions withdraw fields that senders still use, so v2.5.1 has the last word.
for (const version of ['2.3.1', '2.7.1', '2.5.1']) {
  for (const [name, { desc, fields }] of Object.entries(dictionary.definitions[version].segments)) {
    const known = fields.map((field) => [field.desc, field.datatype]);
    const later = segments[name]?.fields.slice(known.length) ?? [];
    segments[name] = { name: desc, fields: [...known, ...later] };
  }
}

mkdirSync('generated', { recursive: true });
writeFileSync(
  'generated/segments.ts',
  `export const segments: Record<string, { name: string; fields: [string, string][] }> =
  JSON.parse(${JSON.stringify(JSON.stringify(segments))});\n`,
);
