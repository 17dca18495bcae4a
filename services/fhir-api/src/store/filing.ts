// A resource as it was written, and as it is shown: under its patient's survivor, and without links
// into another patient's record. What was changed is remembered, so that it can be changed back.
import { CONFLICT_TAGS } from '@gantry/identity';
import { sql, type Transaction } from '@gantry/runtime';
import {
  type JsonObject,
  listOf,
  nonEmpty,
  objectsAt,
  type Resource,
  textAt,
  textsAt,
} from '../formats/json.ts';
import {
  type Address,
  mapReferences,
  parseReference,
  referencedId,
} from '../formats/references.ts';
import { COMPARTMENT, patientsOf } from '../index/rows.ts';
import { aliasOf } from './aliases.ts';
import type { ResourceStore, Sources } from './store.ts';

interface Filing {
  /** Each patient whom it named, with the one whom it shows. */
  patients?: [named: string, shown: string][];
  study?: JsonObject[];
  identifier?: JsonObject[];
}

const filingIn = ({ filing }: Sources): Filing => JSON.parse(filing?.state ?? '{}');

export function withPatients(
  resource: Resource,
  replacements: Iterable<readonly [string, string]>,
): Resource {
  const ids = new Map(replacements);
  if (ids.size === 0) return resource;
  return mapReferences(resource, (reference) => {
    const target = parseReference(reference);
    const id = target?.type === 'Patient' && ids.get(target.id);
    return id ? `Patient/${id}` : reference;
  });
}

/** With the patients whom it named. */
export function asNamed(resource: Resource, sources: Sources): Resource {
  const { patients = [] } = filingIn(sources);
  return withPatients(
    resource,
    patients.map(([named, shown]) => [shown, named] as const),
  );
}

/** With those patients, and with the links that were withheld. */
export function asWritten(resource: Resource, sources: Sources): Resource {
  const { study = [], identifier = [] } = filingIn(sources);
  const named = asNamed(resource, sources);
  if (study.length + identifier.length === 0) return named;
  const tag = objectsAt(named, 'meta', 'tag').filter(
    ({ code }) => code !== CONFLICT_TAGS.study.code,
  );
  return {
    ...named,
    meta: { ...objectsAt(named, 'meta')[0], tag: nonEmpty(tag) },
    study: nonEmpty([...listOf(named.study), ...study]),
    identifier: nonEmpty([...listOf(named.identifier), ...identifier]),
  };
}

const isAccession = (identifier: JsonObject) =>
  textsAt(identifier, 'type', 'coding', 'code').includes('ACSN');

export const accessionsOf = (resource: Resource | undefined) =>
  objectsAt(resource, 'identifier')
    .filter(isAccession)
    .flatMap((one) => textAt(one, 'value') ?? []);

/** Whoever files a study or a link to it holds this, so that neither misses the other. */
export const lockStudyLinks = (transaction: Transaction, studyId: string) =>
  transaction.lock(`links to ${studyId}`);

/** The links of a report that lead to the archive's studies of other patients alone. */
async function foreignLinks(transaction: Transaction, report: Resource): Promise<Filing> {
  const [patientId] = patientsOf(report);
  const ids = objectsAt(report, 'study').flatMap(
    (link) => referencedId(link, 'ImagingStudy') ?? [],
  );
  // A number that is on the report's own order is the patient's, whoever else has had it.
  const accessions = report.basedOn ? [] : accessionsOf(report);
  if (!patientId || ids.length + accessions.length === 0) return {};
  for (const id of ids.toSorted()) await lockStudyLinks(transaction, id);
  const studies = await transaction.query<{
    id: string;
    accession: string | null;
    own: boolean;
  }>(sql`
    SELECT r.id, found.accession, ${patientId} = ANY (r.patient_ids) AS own
    FROM (
      SELECT key, NULL AS accession FROM resources WHERE type = 'ImagingStudy' AND id = ANY (${ids})
      UNION ALL
      SELECT resource_key, value FROM search_values
      WHERE parameter = 'ImagingStudy.identifier' AND value = ANY (${accessions})) found
    JOIN resources r USING (key)
    WHERE r.sources ? 'study' AND NOT r.sources ? 'withdrawn'`);
  const isForeign = (some: typeof studies) => some.length > 0 && !some.some(({ own }) => own);
  return {
    study: nonEmpty(
      objectsAt(report, 'study').filter((link) =>
        isForeign(studies.filter(({ id }) => id === referencedId(link, 'ImagingStudy'))),
      ),
    ),
    identifier: nonEmpty(
      objectsAt(report, 'identifier').filter(
        (one) =>
          isAccession(one) && isForeign(studies.filter(({ accession }) => accession === one.value)),
      ),
    ),
  };
}

function without(report: Resource, { study = [], identifier = [] }: Filing): Resource {
  if (study.length + identifier.length === 0) return report;
  const [meta] = objectsAt(report, 'meta');
  const tags = objectsAt(meta, 'tag').filter(({ code }) => code !== CONFLICT_TAGS.study.code);
  return {
    ...report,
    meta: { ...meta, tag: [...tags, CONFLICT_TAGS.study] },
    study: nonEmpty(objectsAt(report, 'study').filter((link) => !study.includes(link))),
    identifier: nonEmpty(
      objectsAt(report, 'identifier').filter((one) => !identifier.includes(one)),
    ),
  };
}

export async function asShown(transaction: Transaction, written: Resource, sources: Sources) {
  if (written.resourceType === 'Patient') return { resource: written, sources };
  const named = patientsOf(written);
  const aliases: [string, string][] = [];
  for (const id of named) {
    const alias = await aliasOf(transaction, id);
    if (alias) aliases.push([id, alias.patientId]);
  }
  const resource = withPatients(written, aliases);
  const isReport = resource.resourceType === 'DiagnosticReport' && !sources.report;
  const withheld = isReport ? await foreignLinks(transaction, resource) : {};
  // Where it names both, they cannot be told apart afterwards.
  const patients = nonEmpty(aliases.filter(([, shown]) => !named.includes(shown)));
  const state = JSON.stringify({ patients, ...withheld });
  const filing = state === '{}' ? undefined : { version: 0, state };
  return { resource: without(resource, withheld), sources: { ...sources, filing } };
}

/** All that is in these patients' records, but for the Patients themselves. */
export function recordsOf(transaction: Transaction, patientIds: readonly string[]) {
  return transaction.query<Address & { byClient: boolean }>(sql`
    SELECT r.type, r.id, NOT r.sources ?| ARRAY['feed', 'study', 'report'] AS "byClient"
    FROM resources r
    WHERE r.type <> 'Patient' AND r.key IN (
      SELECT resource_key FROM search_values WHERE parameter = ${COMPARTMENT} AND value = ANY (${patientIds}))
    ORDER BY r.type = 'DiagnosticReport', r.key`);
}

/** Shows resources as the aliases and the studies now have it. */
export async function refile(
  store: ResourceStore,
  transaction: Transaction,
  addresses: readonly Address[],
) {
  for (const { type, id } of addresses) {
    await store.change(transaction, type, id, ({ resource, sources }) =>
      resource ? asShown(transaction, asWritten(resource, sources), sources) : undefined,
    );
  }
}

/** The reports that link to a study or have one of its accession numbers, or from which that is withheld. */
export function reportsOn(transaction: Transaction, studyId: string, accessions: string[]) {
  return transaction.query<Address>(sql`
    SELECT type, id FROM resources WHERE NOT sources ? 'report' AND key IN (
      SELECT resource_key FROM search_values WHERE parameter = 'DiagnosticReport.study' AND value = ${studyId}
      UNION ALL
      SELECT resource_key FROM search_values
      WHERE parameter = 'DiagnosticReport.identifier' AND value = ANY (${accessions})
      UNION ALL
      SELECT key FROM search_values tag JOIN resources ON key = tag.resource_key
      WHERE parameter = 'DiagnosticReport._tag' AND value = ${CONFLICT_TAGS.study.code} AND EXISTS (
        SELECT FROM unnest(${[studyId, ...accessions]}::text[]) name
        WHERE strpos(sources #>> '{filing,state}', name) > 0))
    ORDER BY key`);
}

/** What a resource was before it turned out to be someone else's is not for the patient to read. */
export async function withholdPastVersions(transaction: Transaction, key: number): Promise<void> {
  await transaction.query(sql`UPDATE past_versions SET patient_ids = '{}' WHERE key = ${key}`);
}

/** The versions that told of images which have since been removed for good. */
export async function forgetPastVersions(transaction: Transaction, key: number): Promise<void> {
  await transaction.query(sql`DELETE FROM past_versions WHERE key = ${key}`);
}
