import { sql } from '@gantry/runtime';
import { openTestSchema } from '@gantry/runtime/testing';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { parseParameters } from './dicomweb/qido/parameters.ts';
import { groupsOf, selectObjects } from './index/query/selection.ts';
import { service } from './main.ts';
import { searchArchive } from './search/search.ts';

const STUDIES = 20_000;
const COUNTS = 'NumberOfStudyRelatedInstances=&ModalitiesInStudy=';

let schema: Awaited<ReturnType<typeof openTestSchema>>;
beforeAll(async () => {
  schema = await openTestSchema('storescp', service.migrations);
  await schema.database.query(
    sql.raw(`
      INSERT INTO patients (id, issuer, fhir_id, name, folded_name, birth_date, sex)
      SELECT 'P' || n, '', 'f' || n, 'TEST' || n || '^A', 'TEST' || n || '^A', '', ''
      FROM generate_series(1, ${STUDIES / 2}) n;
      INSERT INTO consents SELECT key, 1, fhir_id, true FROM patients WHERE key % 10 = 0;
      INSERT INTO studies (uid, patient_key, date, time, accession_number, study_id, description,
                           referring_physician_name, attributes, calling_ae_title)
      SELECT '1.' || n, (n + 1) / 2, to_char(date '2000-01-01' + n / 10, 'YYYYMMDD'), '', 'A' || n,
             '', '', '', '{}', ''
      FROM generate_series(1, ${STUDIES}) n;
      INSERT INTO series (uid, study_key, modality, description, body_part, attributes, calling_ae_title)
      SELECT uid, key, 'CT', '', '', '{}', '' FROM studies;
      INSERT INTO instances (uid, series_key, sop_class_uid, transfer_syntax_uid, blob_key,
                             data_set_offset, size, sha256, received_sha256, calling_ae_title,
                             called_ae_title, address, received_patient, performed_step_uid, metadata)
      SELECT uid, key, '', '', '', 0, 0, '', '', '', '', '', '{}', '', '{}' FROM series;
      ANALYZE`),
  );
});
afterAll(() => schema?.close());

function rowsRead({ Plans = [], ...node }): number {
  const read = (node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0)) * node['Actual Loops'];
  return Plans.reduce((sum, plan) => sum + rowsRead(plan), node['Relation Name'] ? read : 0);
}

/** A database that counts the table rows that PostgreSQL looks at. */
function counting() {
  return {
    rows: 0,
    async query(statement) {
      const [result] = await schema.database.query(
        sql`EXPLAIN (ANALYZE, FORMAT JSON) ${statement}`,
      );
      this.rows += rowsRead(result['QUERY PLAN'][0].Plan);
      return schema.database.query(statement);
    },
  };
}

describe('in a large archive, the rows that are read depend on the answer alone', () => {
  it.each([
    ['STUDY', `PatientID=P1234&${COUNTS}`],
    ['STUDY', `PatientID=P1234*&${COUNTS}`],
    ['STUDY', `PatientName=test1234^*&${COUNTS}`],
    ['STUDY', `AccessionNumber=A1234&${COUNTS}`],
    ['STUDY', `StudyDate=20010101&ModalitiesInStudy=CT`],
    ['STUDY', COUNTS],
    ['STUDY', COUNTS, 'f1234'],
    ['SERIES', 'PatientID=P1234'],
    ['IMAGE', 'PatientID=P1234'],
    ['IMAGE', 'SOPInstanceUID=1.1234'],
  ])('for a search at level %s with %s', async (level, query, patientId = undefined) => {
    const { keys } = parseParameters(new URLSearchParams(query), level, 'UTC');
    const audience = { patientId, overridesConsent: false };
    const database = counting();
    const { value } = await searchArchive(database, {
      level,
      keys,
      audience,
      timeZone: 'UTC',
      expected: 25,
    }).next();
    expect(value.length).toBeGreaterThan(0);
    expect(database.rows).toBeLessThan(400);
  });

  it('for the retrieval of a study', async () => {
    const selection = {
      audience: { overridesConsent: false },
      studyUids: ['1.1234'],
      lastKey: STUDIES,
    };
    const database = counting();
    expect(await groupsOf(database, selection)).toHaveLength(1);
    expect((await selectObjects(database, selection).next()).value.sopInstanceUid).toBe('1.1234');
    expect(database.rows).toBeLessThan(50);
  });
});
