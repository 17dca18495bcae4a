import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { hospitalSiteResource, modalityAeResource } from './definitions.ts';
import { fieldsOf } from './structural.ts';

const root = join(import.meta.dirname, '../../../..');

function testsUnder(directory) {
  return readdirSync(directory, { withFileTypes: true }).flatMap((entry) => {
    const path = join(directory, entry.name);
    if (entry.isDirectory())
      return /^(\.|node_modules|dist|generated|coverage)/.test(entry.name) ? [] : testsUnder(path);
    return /\.test\.ts$|^test\/.*\.ts$/.test(path.slice(root.length + 1))
      ? readFileSync(path, 'utf8')
      : [];
  });
}

test('some test names each field of the manifests', () => {
  const words = new Set(testsUnder(root).join(' ').match(/\w+/g));
  const paths = [hospitalSiteResource, modalityAeResource].flatMap(({ spec }) => [
    ...fieldsOf(spec, 'spec').keys(),
  ]);
  // A field map's keys are DICOM's keywords, and not settings of their own.
  const names = paths.flatMap((path) => /\.([a-z]\w*)$/.exec(path)?.[1] ?? []);
  expect(names.length).toBeGreaterThan(200);
  expect(names.filter((name) => !words.has(name))).toEqual([]);
});
