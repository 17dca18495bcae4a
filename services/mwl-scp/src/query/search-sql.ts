import { Tag, tagToHex } from '@gantry/dicom';
import { type Condition, END_OF_DAY, isUniversal, type QueryKey } from '@gantry/dicom/matching';
import { type Sql, sql } from '@gantry/runtime';
import type { Device, SiteConfiguration } from '@gantry/site';
import { OPEN_STATUSES, STATUSES } from '../steps/status.ts';
import { all, any, between, keyMeets, textMeets } from './key-sql.ts';
import { meets, type Stations } from './stations.ts';

const ITEM_COLUMNS = new Map<number, Sql>([
  [Tag.AccessionNumber, sql`accession`],
  [Tag.PatientID, sql`patient_id`],
  [Tag.RequestedProcedureID, sql`procedure_id`],
  [Tag.StudyInstanceUID, sql`study_uid`],
]);
const STEP_COLUMNS = new Map<number, Sql>([
  [Tag.Modality, sql`modality`],
  [Tag.ScheduledProcedureStepID, sql`step_id`],
]);
const NAME_COLUMNS = [sql`name_alphabetic`, sql`name_ideographic`, sql`name_phonetic`];
const ITEM_KEYS = sql`(keys || patient_keys)`;
const STEP_KEYS = sql`(keys -> ${tagToHex(Tag.ScheduledProcedureStepSequence)}::text -> 0)`;

export interface QueryScope {
  site: SiteConfiguration;
  device: Device;
  stations: Stations;
}

/** The WHERE clause over `steps` for a worklist query. */
export function searchCondition(keys: readonly QueryKey[], scope: QueryScope): Sql {
  const matching = (some: readonly QueryKey[] = []) => some.filter((key) => !isUniversal(key));
  const sequence = keys.find(({ tag }) => tag === Tag.ScheduledProcedureStepSequence);
  const stepKeys = matching(sequence?.itemKeys);
  const status = stepKeys.find(({ tag }) => tag === Tag.ScheduledProcedureStepStatus);
  return all([
    listed(status?.condition, scope.site),
    inScope(scope),
    ...matching(keys)
      .filter((key) => key !== sequence)
      .map(itemKey),
    ...stepKeys.filter((key) => key !== status).map((key) => stepKey(key, scope.stations)),
  ]);
}

/** Finished steps are listed only when their status is asked for. Open ones expire. */
function listed(status: Condition | undefined, site: SiteConfiguration): Sql {
  const current = sql`
    status IN ('SCHEDULED', 'ARRIVED', 'STARTED')
    AND fresh_at > now() - make_interval(hours => ${site.spec.worklist.expireAfterHours})`;
  if (!status) return current;
  const asked = STATUSES.filter((name) => meets(status, name));
  const finished = asked.filter((name) => !OPEN_STATUSES.includes(name));
  return sql`status = ANY (${asked}::text[]) AND (status = ANY (${finished}::text[]) OR ${current})`;
}

function inScope({ device, stations }: QueryScope): Sql {
  if (device.worklist.scope === 'Modalities')
    return sql`modality = ANY (${device.modalities}::text[])`;
  if (device.worklist.scope === 'All') return sql`true`;
  return atStation({ kind: 'values', values: [device.aeTitle] }, stations);
}

function atStation(condition: Condition, stations: Stations): Sql {
  const assigned =
    condition.kind === 'values'
      ? sql`stations && ${condition.values}::text[]`
      : sql`EXISTS (SELECT FROM unnest(stations) AS one WHERE ${textMeets(sql`one`, condition)})`;
  return any([assigned, stations.unassignedFor(condition)]);
}

function itemKey(key: QueryKey): Sql {
  const column = ITEM_COLUMNS.get(key.tag);
  if (column) return textMeets(column, key.condition);
  if (key.tag === Tag.PatientName && isOneNameGroup(key.condition)) {
    return any(NAME_COLUMNS.map((name) => textMeets(name, key.condition)));
  }
  return keyMeets(ITEM_KEYS, key);
}

function isOneNameGroup(condition: Condition): boolean {
  if (condition.kind === 'values') return !condition.values.join().includes('=');
  return condition.kind === 'wildcard' && !condition.patterns.join().includes('=');
}

function stepKey(key: QueryKey, stations: Stations): Sql {
  const { tag, condition } = key;
  const column = STEP_COLUMNS.get(tag);
  if (column) return textMeets(column, condition);
  if (tag === Tag.ScheduledStationAETitle) return atStation(condition, stations);
  if (tag === Tag.ScheduledProcedureStepStartTime)
    return textMeets(sql`substr(start, 9)`, condition);
  if (tag !== Tag.ScheduledProcedureStepStartDate) return keyMeets(STEP_KEYS, key);
  if (condition.kind !== 'range') return textMeets(sql`start`, condition);
  return between(sql`start`, condition.from, condition.to && condition.to + END_OF_DAY);
}
