// What this service owns and copies, for `gantry republish` and `gantry reconcile`.

import {
  ANY_STATE,
  consentState,
  type Holding,
  HttpError,
  holdingIn,
  holdPatientCopy,
  imagingStudyResourceId,
  type Publisher,
  patientsIn,
  type Queryable,
  type ServiceContext,
  type Sql,
  sql,
  stateOf,
} from '@gantry/runtime';
import { announceConsent, archiveIdOf, denialOf } from '../consent/register.ts';
import { referenceTo } from '../formats/references.ts';
import { isImagingOrder } from '../orders/imaging-request.ts';
import { publishOrder } from '../orders/publish.ts';
import { republishPatients } from '../patients/announce.ts';
import type { Stored } from '../store/stored.ts';
import { resourceOf, storedColumns } from '../store/stored.ts';
import { eraser } from './erase.ts';

const ofType = (type: string, condition: Sql) =>
  holdingIn(
    sql`SELECT id AS key FROM resources WHERE type = ${type} AND version > 0 AND ${condition}`,
  ).list;

const consentsOf = (database: Queryable, ids: string[]) =>
  database.query<Stored>(sql`
    SELECT ${storedColumns} FROM resources r WHERE type = 'Consent' AND id = ANY (${ids}) AND version > 0`);

type Order = Stored & { published: number | null };

/** The imaging orders that clients wrote. One from an earlier release has no version on record. */
async function clientOrders(database: Queryable, ids: string[]): Promise<Order[]> {
  const rows = await database.query<Order>(sql`
    SELECT ${storedColumns}, sources #> '{published,version}' AS published FROM resources r
    WHERE type = 'ServiceRequest' AND id = ANY (${ids}) AND version > 0 AND NOT sources ? 'feed'`);
  return rows.filter((row) => row.published !== null || isImagingOrder(resourceOf(row)));
}

const republishOrders =
  (context: ServiceContext): Publisher =>
  async (transaction, { after, limit, since }) => {
    const changed = sql`greatest(updated_at, (sources #>> '{published,state}')::timestamptz) >= ${since}`;
    const rows = await ofType('ServiceRequest', sql`NOT sources ? 'feed' AND ${changed}`)(
      transaction,
      after,
      limit,
    );
    const work = { context, transaction, timeZone: context.site.current.spec.timeZone };
    for (const order of await clientOrders(
      transaction,
      rows.map(({ key }) => key),
    )) {
      // A deleted order says whose it was only by its compartment.
      const before = {
        resourceType: 'ServiceRequest',
        subject: referenceTo('Patient', order.patientIds[0] ?? ''),
      };
      await publishOrder(work, order.id, before, order.published ?? 0).catch((err) => {
        if (!(err instanceof HttpError)) throw err;
        context.log.warn(
          { order: order.id },
          'an order is not published again, as its Patient is gone',
        );
      });
    }
    return rows.at(-1)?.key;
  };

/** All of them, as a merge changes a Consent's event and not the Consent. */
const republishConsents =
  ({ site }: ServiceContext): Publisher =>
  async (transaction, { after, limit }) => {
    const ids = (await ofType('Consent', sql`true`)(transaction, after, limit)).map(
      ({ key }) => key,
    );
    for (const stored of await consentsOf(transaction, ids))
      await announceConsent(transaction, stored, site.current.spec.timeZone);
    return ids.at(-1);
  };

/** By `Type/id` as the feed knows them. It may know a Patient by another id, so those are not listed. */
const feedResources: Holding = {
  list: (database, after, limit) =>
    database.query(sql`
      SELECT type || '/' || id AS key, r.key::text AS position FROM resources r
      WHERE r.key > ${Number(after)} AND sources ? 'feed' AND type <> 'Patient' ORDER BY r.key LIMIT ${limit}`),
  async describe(database, keys) {
    const rows = await database.query<{ key: string; json: string }>(sql`
      SELECT asked AS key, sources #>> '{feed,state}' AS json
      FROM unnest(${keys}::text[]) AS asked, split_part(asked, '/', 2) AS own_id, resources r
      WHERE r.type = split_part(asked, '/', 1) AND sources ? 'feed' AND r.id = coalesce((
        SELECT patient_id FROM patient_aliases
        WHERE alias = own_id AND NOT merged AND starts_with(asked, 'Patient/')), own_id) COLLATE "C"`);
    return rows.map(({ key, json }) => ({ key, state: stateOf(json) }));
  },
};

const fromArchive = sql`type = 'ImagingStudy' AND sources ? 'study' AND NOT sources ? 'withdrawn'`;

/** By Study Instance UID. One that a client has deleted is not missed. */
const studies: Holding = {
  list: (database, after, limit) =>
    database.query(sql`
      SELECT id AS position, substr(content::json #>> '{identifier,0,value}', length('urn:oid:') + 1) AS key
      FROM resources WHERE ${fromArchive} AND content IS NOT NULL AND id > ${after} ORDER BY id LIMIT ${limit}`),
  describe: (database, uids) =>
    database.query(sql`
      SELECT uid AS key, coalesce(
        (content::json ->> 'numberOfInstances') || ' of Patient/' || ${archiveIdOf(sql`patient_ids[1]`)}, ${ANY_STATE}) AS state
      FROM unnest(${uids}::text[], ${uids.map(imagingStudyResourceId)}::text[]) AS asked (uid, id)
      JOIN resources r ON r.id = asked.id COLLATE "C" WHERE ${fromArchive}`),
};

export function offerState(context: ServiceContext): void {
  const { state, site } = context;
  state.publishes('patients', republishPatients);
  state.publishes('orders', republishOrders(context));
  state.publishes('consents', republishConsents(context));
  holdPatientCopy(state, ['feed']);
  state.erases(eraser);
  state.holds('fhir-patient', patientsIn(sql`SELECT key, record FROM announced_patients`));
  state.holds('resource', feedResources);
  state.holds('study', studies);
  state.holds(
    'progress',
    holdingIn(sql`
      SELECT id AS key, sources #>> '{progress,version}' AS state FROM resources
      WHERE type = 'ServiceRequest' AND sources ? 'progress'`),
  );
  state.holds('order', {
    list: ofType('ServiceRequest', sql`NOT sources ? 'feed'`),
    describe: async (database, ids) =>
      (await clientOrders(database, ids)).map(({ id, published }) => ({
        key: id,
        state: `${published ?? ANY_STATE}`,
      })),
  });
  state.holds('consent', {
    list: ofType('Consent', sql`true`),
    async describe(database, ids) {
      const consents = await consentsOf(database, ids);
      const denials = consents.map((stored) =>
        denialOf(database, stored, site.current.spec.timeZone),
      );
      return (await Promise.all(denials)).map(consentState);
    },
  });
}
