import { parseDate, parsePersonName, toIsoDate } from '@gantry/dicom';
import type { Patient, PatientChanged } from '@gantry/proto';
import { patientResourceId, sql, type Transaction } from '@gantry/runtime';
import { nonEmpty, objectsAt, type Resource, withoutEmpty } from '../formats/json.ts';
import { writeJson } from '../formats/json-text.ts';
import { referencedId, referenceTo } from '../formats/references.ts';
import { COMPARTMENT } from '../index/rows.ts';
import { aliasOf, saveAlias, survivorOf, withSurvivors } from '../store/aliases.ts';
import type { Current, Decision, ResourceStore } from '../store/store.ts';
import { identifierType } from './codes.ts';

export const genderOfSex: Record<string, string | undefined> = {
  M: 'male',
  F: 'female',
  O: 'other',
};

/** As the HL7 feed names it. */
function issuerSystem(issuer: string): string {
  if (/^[0-2](\.(0|[1-9]\d*)){2,}$/.test(issuer)) return `urn:oid:${issuer}`;
  if (/^$|^(https?:\/\/|urn:)\S+$/.test(issuer)) return issuer;
  return `urn:gantry:issuer:${encodeURIComponent(issuer)}`;
}

function patientFromImages({ identity, name, birthDate, sex }: Patient): Resource {
  const born = parseDate(birthDate);
  return withoutEmpty({
    resourceType: 'Patient',
    identifier: [
      {
        type: identifierType('MR'),
        system: issuerSystem(identity?.issuer ?? ''),
        value: identity?.id,
        assigner: { display: identity?.issuer },
      },
    ],
    active: true,
    name: Object.values(parsePersonName(name)).map((group) => ({
      family: group?.family,
      given: [group?.given ?? '', group?.middle ?? ''],
      prefix: [group?.prefix ?? ''],
      suffix: [group?.suffix ?? ''],
    })),
    gender: genderOfSex[sex],
    birthDate: born && toIsoDate(born),
  });
}

/** The id of the images' Patient, which is made from them if nobody has registered it. */
export async function ensurePatient(
  store: ResourceStore,
  transaction: Transaction,
  patient: Patient | undefined,
): Promise<string> {
  if (!patient?.identity) throw new Error('the event names no patient');
  const id = await survivorOf(transaction, patientResourceId(patient.identity));
  await store.change(transaction, 'Patient', id, ({ stored }) => {
    if (stored) return undefined;
    const resource = patientFromImages(patient);
    // As the feed's version 0, so that its first word replaces all of this.
    return { resource, sources: { feed: { version: 0, state: writeJson(resource) } } };
  });
  return id;
}

export function retired(patient: Resource, survivorId: string): Resource {
  const links = objectsAt(patient, 'link');
  const isReplacement = (link: (typeof links)[number]) => link.type === 'replaced-by';
  if (referencedId(links.find(isReplacement), 'Patient', 'other') === survivorId) {
    return { ...patient, active: false };
  }
  const replacedBy = { other: referenceTo('Patient', survivorId), type: 'replaced-by' };
  const link = [...links.filter((one) => !isReplacement(one)), replacedBy];
  return { ...patient, active: false, link };
}

/** The survivor of a merge that reverses an earlier one. */
function reinstate({ resource }: Current): Decision | undefined {
  const link = nonEmpty(objectsAt(resource, 'link').filter(({ type }) => type !== 'replaced-by'));
  return resource && { resource: { ...resource, active: true, link } };
}

/** After a merge, the whole record of each retired patient moves to the survivor. */
export async function applyMerges(
  store: ResourceStore,
  transaction: Transaction,
  { patient, aliases, version }: PatientChanged,
): Promise<void> {
  if (!patient?.identity || aliases.length === 0) return;
  const survivor = patientResourceId(patient.identity);
  const [newer] = await transaction.query(sql`
    SELECT FROM patient_aliases WHERE alias = ${survivor} AND merged AND version >= ${version}`);
  if (newer) return;
  const own = await aliasOf(transaction, survivor);
  const patientId = own && !own.merged ? own.patientId : survivor;
  if (own?.merged) await store.change(transaction, 'Patient', survivor, reinstate);

  for (const identity of aliases) {
    const id = patientResourceId(identity);
    const known = await aliasOf(transaction, id);
    if (known?.patientId === patientId) continue;
    for (const retiredId of known && !known.merged ? [known.patientId, id] : [id]) {
      await saveAlias(transaction, retiredId, { patientId, merged: true }, version);
      await moveRecord(store, transaction, retiredId, patientId);
    }
  }
}

async function moveRecord(
  store: ResourceStore,
  transaction: Transaction,
  from: string,
  to: string,
): Promise<void> {
  const record = await transaction.query<{ type: string; id: string }>(sql`
    SELECT r.type, r.id FROM search_values v JOIN resources r ON r.key = v.resource_key
    WHERE v.parameter = ${COMPARTMENT} AND v.value = ${from} ORDER BY r.key`);
  for (const { type, id } of record) {
    await store.change(transaction, type, id, async ({ resource }) => {
      if (!resource) return undefined;
      if (type === 'Patient') return { resource: retired(resource, to) };
      return { resource: await withSurvivors(transaction, resource) };
    });
  }
}
