// Checks what format 1 filed by today's rules, while the archive serves.
import { type Demographics, extendHistory, sameDemographics } from '@gantry/identity';
import { type Backfill, type ServiceContext, type Sql, sql } from '@gantry/runtime';
import { readDecisions } from '../files/decisions.ts';
import { searchableName } from '../filing/charts.ts';
import { awaitsFacts } from '../filing/claims.ts';
import { claimEarlierImages, lockStudyWithClaims } from '../filing/earlier-claims.ts';
import { settleStudy } from '../filing/settle.ts';
import { lockFacts, lockStudy } from '../filing/study.ts';

interface PatientRow extends Demographics {
  key: number;
  fhirId: string;
  former: Demographics[];
}

const PATIENTS = 500;
const DECISIONS = 100;

/** Folds names as they are folded now, and forgets those of someone whom an update replaced. */
const patients: Backfill = async (transaction, after) => {
  await lockFacts(transaction, 'change');
  const rows = await transaction.query<PatientRow>(sql`
    SELECT key, fhir_id AS "fhirId", name, birth_date AS "birthDate", sex, former
    FROM patients WHERE key > ${Number(after)} ORDER BY key LIMIT ${PATIENTS}`);
  for (const row of rows) {
    if (/[^ -~]/.test(row.name)) {
      await transaction.query(
        sql`UPDATE patients SET folded_name = ${searchableName(row.name)} WHERE key = ${row.key}`,
      );
    }
    const kept = [...row.former, row].reduce<Demographics[]>(
      (history, one) => extendHistory(history, [one]),
      [],
    );
    const replaced = row.former.filter(
      (one) => !kept.some((other) => sameDemographics(one, other)),
    );
    if (replaced.length === 0) continue;
    await transaction.query(sql`
      UPDATE patient_records SET record = jsonb_set(record, '{history}', (
        SELECT coalesce(jsonb_agg(one), '[]') FROM jsonb_array_elements(record -> 'history') AS one
        WHERE NOT ${sql.json(replaced)} @> jsonb_build_array(one)))
      WHERE key = ${row.fhirId}`);
  }
  return rows.at(-1)?.key.toString();
};

export function backfills(context: ServiceContext): Record<string, Backfill> {
  /** One study at a time, as facts and new images wait for it. */
  const eachStudy =
    (which: Sql): Backfill =>
    async (transaction, after) => {
      const [study] = await transaction.query<{ key: number; uid: string }>(sql`
        SELECT key, uid FROM studies st WHERE key > ${Number(after)} AND ${which} ORDER BY key LIMIT 1`);
      if (!study) return undefined;
      await lockFacts(transaction, 'read');
      await lockStudy(transaction, study.uid);
      await claimEarlierImages(context, transaction, study.key);
      await settleStudy(context, transaction, study.uid, { cause: 'checked after an upgrade' });
      return String(study.key);
    };

  return {
    patients,

    /** What people have decided stands. Format 1 kept it only beside the files. */
    async rulings(transaction, after) {
      let count = 0;
      for await (const { key, images, ruling } of readDecisions(context.blobs, after)) {
        for (const name of ruling ? images : []) {
          const [uid = '', hash = ''] = name.split('/');
          const [image] = await transaction.query<{
            key: number;
            studyUid: string;
          }>(sql`
            SELECT i.key, st.uid AS "studyUid"
            FROM instances i JOIN series se ON se.key = i.series_key JOIN studies st ON st.key = se.study_key
            WHERE i.uid = ${uid} AND i.received_sha256 = ${Buffer.from(hash, 'hex')}`);
          if (image?.studyUid !== ruling?.studyInstanceUid || !image) continue;
          await lockFacts(transaction, 'read');
          const study = await lockStudyWithClaims(context, transaction, image.studyUid);
          await transaction.query(sql`
            UPDATE claims SET
              ruling = ${sql.json({ ...ruling, patient: study?.patient })}, digest = digest || key, unchecked = false, doubt = NULL, case_id = NULL
            WHERE key = (SELECT claim_key FROM instances WHERE key = ${image.key})
              AND (unchecked OR ruling IS NOT NULL AND NOT ruling ? 'at' AND ruling -> 'reassigned' <> ${sql.json(ruling?.reassigned)})`);
        }
        if (++count === DECISIONS) return key;
      }
      return undefined;
    },

    studies: eachStudy(sql`true`),

    /** What replicas of the earlier release filed while they were being replaced. */
    'recent studies': eachStudy(sql`EXISTS (
      SELECT FROM series se JOIN instances i ON i.series_key = se.key
      WHERE se.study_key = st.key AND i.claim_key IS NULL)`),

    /** Today's rules may release what was held. */
    async quarantine(transaction) {
      await transaction.query(
        sql`UPDATE quarantine i SET retry = true WHERE claim_key IS NULL AND ${awaitsFacts}`,
      );
      return undefined;
    },

    async 'earlier columns'(transaction) {
      await transaction.query(sql`SET LOCAL lock_timeout = '1s'`);
      await transaction.query(sql`DROP TABLE patient_resources`);
      await transaction.query(
        sql`ALTER TABLE patients DROP former, DROP merged_into, DROP feed_version`,
      );
      await transaction.query(sql`ALTER TABLE studies DROP order_check_at`);
      return undefined;
    },
  };
}
