import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { hospitalSiteSpec } from '../hospital-site/schema.ts';
import { hospitalSiteResource, modalityAeResource } from './definitions.ts';
import { generatedFiles } from './files.ts';
import { fieldsOf, toStructural } from './structural.ts';
import { withoutDefaults } from './without-defaults.ts';

test.each([...generatedFiles()].map(([path, text]) => ({ path, text })))(
  '$path is what `npm run crds` writes',
  ({ path, text }) => {
    const committed = readFileSync(new URL(`../../../../${path}`, import.meta.url), 'utf8');
    expect(committed === text, `${path} is stale: run npm run crds`).toBe(true);
  },
);

describe.each([hospitalSiteResource, modalityAeResource])('$kind', (resource) => {
  const fields = [...fieldsOf(resource.spec, 'spec'), ...fieldsOf(resource.status, 'status')];
  const pathsWhere = (fault) => fields.filter(([p, f]) => fault(f, p)).map(([path]) => path);

  test('every field has a description', () => {
    expect(pathsWhere((field, path) => !field.description && !path.endsWith('[]'))).toEqual([]);
  });

  test('no pattern uses what RE2 lacks', () => {
    expect(pathsWhere(({ pattern = '' }) => /\(\?[=!<]|\\[1-9u]/.test(pattern))).toEqual([]);
  });

  test('the CRD fits the 256 KiB annotation of a client-side kubectl apply', () => {
    expect(JSON.stringify(resource).length).toBeLessThan(240 * 1024);
  });
});

test('a union is refused with its path', () => {
  const schema = z.strictObject({ either: z.union([z.string().max(1), z.boolean()]) });
  expect(() => toStructural(schema, 'spec')).toThrow(/spec\.either does not fit a CRD/);
});

test('a spec without its defaults means the same', () => {
  const written = {
    timeZone: 'Europe/Berlin',
    storage: { accept: { private: { enabled: false }, video: { enabled: false } } },
    kafka: { brokers: ['kafka:9092'], tls: {} },
    pools: [{ name: 'tomo', endpoint: { port: 104 } }],
  };
  expect(withoutDefaults(hospitalSiteResource.spec, hospitalSiteSpec.parse(written))).toEqual(
    written,
  );
});
