import { Principal, sql } from '@gantry/runtime';
import { openTestSchema } from '@gantry/runtime/testing';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { service } from '../main.ts';
import { matching } from './criteria.ts';
import { byKey, fetchPage, sortKeys } from './paging.ts';
import { parseCriteria } from './query.ts';

const STUDIES = 20_000;
let schema: Awaited<ReturnType<typeof openTestSchema>>;

beforeAll(async () => {
  schema = await openTestSchema('fhir-api', service.migrations);
  await schema.database.query(
    sql.raw(`
      ALTER TABLE resources SET (autovacuum_enabled = false);
      ALTER TABLE search_values SET (autovacuum_enabled = false);
      INSERT INTO resources (type, id, version, updated_at, method, patient_ids, content, sources)
      SELECT 'ImagingStudy', 's' || n, 1, now(), 'PUT', ARRAY['p' || n % ${STUDIES / 4}], '{}', '{}'::jsonb
      FROM generate_series(1, ${STUDIES}) n
      UNION ALL
      SELECT 'Patient', 'p' || n, 1, now(), 'PUT', ARRAY['p' || n], '{}', '{}'
      FROM generate_series(1, ${STUDIES / 4}) n;
      INSERT INTO search_values (resource_key, parameter, item, system, value, low, high)
      SELECT key, parameter, 0, system, value, key, key + 1 FROM resources, LATERAL (VALUES
        ('ImagingStudy.patient', 'Patient', patient_ids[1]), ('_compartment', NULL, patient_ids[1]),
        ('ImagingStudy.status', NULL, 'available'), ('ImagingStudy.started', NULL, NULL),
        ('Patient.identifier', NULL, 'MRN-' || id)) found (parameter, system, value)
      WHERE parameter = '_compartment' OR starts_with(parameter, type)`),
  );
});
afterAll(() => schema.close());

/** The rows that a search finds, and the pages of the database that it reads for them. */
async function costOf(principal: Principal, query: string) {
  const scope = { access: { principal }, timeZone: 'UTC', base: 'http://localhost/fhir/r5' };
  const criteria = parseCriteria(scope, 'ImagingStudy', new URLSearchParams(query));
  const where = matching(scope.access, 'ImagingStudy', criteria);
  let plan = {};
  const explaining = {
    async query(statement) {
      const explain = sql`EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) ${statement}`;
      plan = (await schema.database.query(explain))[0]['QUERY PLAN'][0].Plan;
      return [];
    },
  };
  const keys = [...sortKeys('ImagingStudy', query.includes('status') ? ['-started'] : []), byKey];
  // A session's first search also reads the catalogue.
  for (const _ of [1, 2]) await fetchPage(explaining, { where, keys, size: 50 });
  return {
    rows: plan['Actual Rows'],
    pages: plan['Shared Hit Blocks'] + plan['Shared Read Blocks'],
  };
}

describe.each(['without', 'with'])(
  '%s statistics, a search by patient stays on indexes',
  (mode) => {
    beforeAll(
      () => mode === 'with' && schema.database.query(sql`ANALYZE resources, search_values`),
    );

    it.each([
      ['user', 'patient=p7'],
      ['user', 'status=available&started=ge1970&patient=Patient/p7'],
      ['user', 'patient.identifier=MRN-p7'],
      ['patient', 'status=available'],
    ])('%s: %s', async (level, query) => {
      const { rows, pages } = await costOf(new Principal('a', [`${level}/*.read`], 'p7'), query);
      expect(rows).toBe(4);
      expect(pages).toBeLessThan(100);
    });
  },
);
