// `npm run crds`: writes the CRDs, the chart's copy of them and their reference pages.
import { mkdirSync, writeFileSync } from 'node:fs';
import { generatedFiles } from '../src/crd/files.ts';

for (const [path, text] of generatedFiles()) {
  const file = new URL(`../../../${path}`, import.meta.url);
  mkdirSync(new URL('.', file), { recursive: true });
  writeFileSync(file, text);
  console.log(path);
}
