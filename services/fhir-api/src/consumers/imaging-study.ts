import { displayPersonName, fromInstant, toIsoDateTime } from '@gantry/dicom';
import type { SeriesStored, StoredSeries, StoredStudy } from '@gantry/proto';
import { imagingStudyResourceId, sql, type Transaction } from '@gantry/runtime';
import { asCode, DCM, identifierType, SNOMED, uidIdentifier } from '../formats/codes.ts';
import {
  isEqual,
  type JsonObject,
  listOf,
  nonEmpty,
  numberAt,
  objectsAt,
  type Resource,
  textAt,
  textsAt,
} from '../formats/json.ts';
import { writeJson } from '../formats/json-text.ts';
import { referenceTo } from '../formats/references.ts';
import { ensurePatient } from '../patients/from-images.ts';
import { DICOMWEB_ENDPOINT_ID } from '../store/built-in.ts';
import {
  accessionsOf,
  asShown,
  asWritten,
  forgetPastVersions,
  lockStudyLinks,
  refile,
  reportsOn,
  withholdPastVersions,
} from '../store/filing.ts';
import type { Current, ResourceStore } from '../store/store.ts';
import { resourceOf, type Stored } from '../store/stored.ts';
import { purgeStudy } from './deletion.ts';

const lateralities: Record<string, JsonObject | undefined> = {
  L: { coding: [{ system: SNOMED, code: '7771000', display: 'Left' }] },
  R: { coding: [{ system: SNOMED, code: '24028007', display: 'Right' }] },
};

export const siteTime = (instant: Date | undefined, timeZone: string) =>
  instant && toIsoDateTime(fromInstant(instant, timeZone), timeZone);

const modalityOf = (code: string) => ({ coding: [{ system: DCM, code }] });
const unsigned = (number: number | undefined) => (number && number < 0 ? undefined : number);
/** A malformed UID must not make the whole study invalid. */
const uidAsId = (uid: string) => uid.replace(/[^A-Za-z0-9.-]/g, '-').slice(0, 64);

const byNumber = (a: JsonObject, b: JsonObject) =>
  Number(a.number ?? 0) - Number(b.number ?? 0) || (String(a.uid) < String(b.uid) ? -1 : 1);

function seriesElement(series: StoredSeries, timeZone: string): JsonObject {
  const instances = series.instances.map((instance) => ({
    uid: uidAsId(instance.sopInstanceUid),
    sopClass: { system: 'urn:ietf:rfc:3986', code: `urn:oid:${instance.sopClassUid}` },
    number: unsigned(instance.number),
  }));
  return {
    uid: uidAsId(series.seriesInstanceUid),
    number: unsigned(series.number),
    modality: modalityOf(asCode(series.modality) || 'OT'),
    description: series.description || undefined,
    numberOfInstances: instances.length,
    bodySite: series.bodyPart ? { concept: { text: series.bodyPart } } : undefined,
    laterality: lateralities[series.laterality],
    started: siteTime(series.startedAt, timeZone),
    instance: instances.sort(byNumber),
  };
}

export const accessionIdentifier = ({ accessionNumber }: StoredStudy) =>
  accessionNumber ? [{ type: identifierType('ACSN'), value: accessionNumber }] : [];

function studyElements(study: StoredStudy, patientId: string, timeZone: string): JsonObject {
  const referrer = displayPersonName(study.referringPhysicianName);
  return {
    identifier: [uidIdentifier(study.studyInstanceUid), ...accessionIdentifier(study)],
    subject: referenceTo('Patient', patientId),
    encounter: referenceTo('Encounter', study.encounterId),
    started: siteTime(study.startedAt, timeZone),
    basedOn: nonEmpty(listOf(referenceTo('ServiceRequest', study.orderId))),
    referrer: referrer ? { display: referrer } : undefined,
    endpoint: [{ reference: `Endpoint/${DICOMWEB_ENDPOINT_ID}` }],
    description: study.description || undefined,
  };
}

function withSeries(
  study: Resource,
  series: StoredSeries,
  timeZone: string,
  partial = false,
): Resource {
  const uid = uidAsId(series.seriesInstanceUid);
  const all = objectsAt(study, 'series').filter((one) => textAt(one, 'uid') !== uid);
  if (series.instances.length > 0) all.push(seriesElement(series, timeZone));
  const shown = objectsAt(study, 'series');
  // What the series that are not shown add.
  const others = (total: string, ofShown: number) =>
    partial ? (numberAt(study, total) ?? 0) - ofShown : 0;
  const modalities = new Set(
    textsAt(partial ? [study, ...all] : all, 'modality', 'coding', 'code').sort(),
  );
  return {
    ...study,
    status: all.length > 0 ? 'available' : 'entered-in-error',
    modality: nonEmpty([...modalities].map(modalityOf)),
    numberOfSeries: others('numberOfSeries', shown.length) + all.length,
    numberOfInstances: others('numberOfInstances', instancesIn(shown)) + instancesIn(all),
    series: nonEmpty(all.sort(byNumber)),
  };
}

const instancesIn = (series: JsonObject[]) =>
  series.reduce((sum, one) => sum + (numberAt(one, 'numberOfInstances') ?? 0), 0);

/** Whether a study has all that it had, and nothing new but series and images. */
function onlyGrows(before: Resource, after: Resource): boolean {
  const ofStudy = ({ modality, numberOfSeries, numberOfInstances, series, ...rest }: Resource) =>
    rest;
  const ofSeries = ({ numberOfInstances, instance, ...rest }: JsonObject) => rest;
  const images = (series: JsonObject) => objectsAt(series, 'instance').map((one) => writeJson(one));
  const all = objectsAt(after, 'series');
  const now = new Map(all.map((one) => [one.uid, one]));
  const isKept = (earlier: JsonObject) => {
    const later = now.get(earlier.uid) ?? {};
    const kept = new Set(images(later));
    return (
      isEqual(ofSeries(earlier), ofSeries(later)) && images(earlier).every((one) => kept.has(one))
    );
  };
  return (
    now.size === all.length &&
    isEqual(ofStudy(before), ofStudy(after)) &&
    objectsAt(before, 'series').every(isKept)
  );
}

/** A study that a client deleted comes back whole when the archive adds to it. */
async function beforeDeletion(transaction: Transaction, deleted: Stored | undefined) {
  if (!deleted) return undefined;
  const [last] = await transaction.query<{ content: string }>(sql`
    SELECT content FROM past_versions WHERE key = ${deleted.key} AND version = ${deleted.version - 1}`);
  return resourceOf(last);
}

/**
 * The study's own attributes and each series follow their own latest event. `mayGrow` is false while
 * a replica of the earlier release runs, which could not read a growing study.
 */
export async function applySeries(
  store: ResourceStore,
  transaction: Transaction,
  event: SeriesStored,
  mayGrow: boolean,
): Promise<void> {
  if (event.purged) return purgeStudy(store, transaction, event);
  const { version, study, series } = event;
  if (!study || !series) throw new Error('the event names no study or no series');
  const { timeZone } = store.site.current.spec;
  const patientId = await ensurePatient(store, transaction, event);
  const id = imagingStudyResourceId(study.studyInstanceUid);

  await lockStudyLinks(transaction, id);
  let [before, after]: (Resource | undefined)[] = [];
  let isPurged = false;
  const decide = async (current: Current) => {
    const sources = { ...current.sources };
    isPurged = (sources.purged?.version ?? -1) > version;
    const isNews = (source: string) => {
      if ((sources[source]?.version ?? -1) >= version) return false;
      sources[source] = { version };
      return true;
    };
    if (!isNews(`series ${series.seriesInstanceUid}`)) return undefined;
    before =
      current.resource ??
      (sources.withdrawn ? undefined : await beforeDeletion(transaction, current.stored));
    const known = before && asWritten(before, sources);
    const own = studyElements(study, patientId, timeZone);
    const elements =
      isNews('study') || !known ? own : sources.withdrawn && { ...own, subject: known.subject };
    const whole = withSeries(
      { resourceType: 'ImagingStudy', ...known, ...elements },
      series,
      timeZone,
      current.partial,
    );
    // Its images may be another person's, so nothing that describes them stays.
    const { resourceType, status, subject, numberOfSeries, numberOfInstances } = whole;
    const emptied = {
      resourceType,
      identifier: [uidIdentifier(study.studyInstanceUid)],
      status,
      subject,
      numberOfSeries,
      numberOfInstances,
    };
    const withdrawn = whole.series ? undefined : { version };
    const decision = await asShown(transaction, withdrawn ? emptied : whole, {
      ...sources,
      withdrawn,
    });
    after = { ...decision.resource, id };
    if (withdrawn && (event.deleted || isPurged || (current.stored && !current.resource)))
      return { ...decision, resource: null };
    return {
      ...decision,
      grows: mayGrow && current.resource && onlyGrows(current.resource, after),
    };
  };
  const stored = await store.change(
    transaction,
    'ImagingStudy',
    id,
    decide,
    uidAsId(series.seriesInstanceUid),
  );
  if (!stored || !after) return;
  if (isPurged) await forgetPastVersions(transaction, stored.key);
  if (series.instances.length === 0) await withholdPastVersions(transaction, stored.key);
  const filedAs = (resource?: Resource) =>
    JSON.stringify([resource?.status, resource?.subject, accessionsOf(resource)]);
  if (filedAs(before) === filedAs(after)) return;
  const reports = await reportsOn(transaction, id, [before, after].flatMap(accessionsOf));
  await refile(store, transaction, reports);
}
