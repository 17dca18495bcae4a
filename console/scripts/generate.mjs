// Packs the page into one module, which fhir-api serves from memory.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

const options = { entryPoints: ['src/main.ts'], bundle: true, minify: true, format: 'esm' };
const files = {
  page: readFileSync('static/index.html', 'utf8'),
  style: readFileSync('static/style.css', 'utf8'),
  script: buildSync({ ...options, write: false }).outputFiles[0].text,
};
mkdirSync('generated', { recursive: true });
writeFileSync('generated/files.ts', `export const files = ${JSON.stringify(files)};\n`);
