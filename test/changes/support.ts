import { DataSet, generateUid, SopClass, Tag } from '@gantry/dicom';
import { findSignatures, verifySignature } from '@gantry/dicom/signature';
import { sql } from '@gantry/runtime';
import { expect } from 'vitest';
import { eventually, referenceTo, studyPath } from '../exam/department.ts';
import { type hospitalAt, JANE } from '../identity/hospital.ts';
import { image, newId, post, retrieve, send, signed, uidOf } from '../ingest/images.ts';
import { instancePath } from '../retrieve/fixtures.ts';
import { ask } from '../retrieve/receiver.ts';
import { gantry, type TestSite, waitFor } from '../support/index.ts';

export const CHANGES = '/archive/v1/changes';
export const KEY_OBJECTS = SopClass.KeyObjectSelectionDocumentStorage;
export const viewer = { aeTitle: 'VIEWER', allow: ['Query', 'Retrieve'] };
export const [QUALITY, SAFETY, WRONG_ENTRY, EXPIRED] = ['113001', '113037', '113038', '113039'];

export const uidsOf = (images: DataSet[]) => images.map(uidOf).sort();

/** A study of a new Jane Doe, with so many images in each series. It is not sent yet. */
export function newStudy(sizes = [2], attributes = {}) {
  const shared = { PatientID: newId(), ...JANE, StudyInstanceUID: generateUid(), ...attributes };
  const series = sizes.map((length) => {
    const own = { ...shared, SeriesInstanceUID: generateUid() };
    return Array.from({ length }, (_, at) => image({ ...own, InstanceNumber: at + 1 }, 8));
  });
  return { id: shared.PatientID, uid: shared.StudyInstanceUID, series, images: series.flat() };
}

/** A Key Object Selection as a modality writes it, in the study of the first image. */
export function selection(title: string, images: DataSet[], attributes = {}) {
  const copied = ['PatientID', 'PatientName', 'PatientBirthDate', 'PatientSex', 'StudyInstanceUID'];
  return DataSet.of({
    ...Object.fromEntries(copied.map((keyword) => [keyword, images[0].string(Tag[keyword])])),
    SOPClassUID: KEY_OBJECTS,
    SOPInstanceUID: generateUid(),
    SeriesInstanceUID: generateUid(),
    Modality: 'KO',
    ValueType: 'CONTAINER',
    ConceptNameCodeSequence: [
      { CodeValue: title, CodingSchemeDesignator: 'DCM', CodeMeaning: '-' },
    ],
    ContentSequence: images.map((one) => ({
      RelationshipType: 'CONTAINS',
      ValueType: 'IMAGE',
      ReferencedSOPSequence: [referenceTo(one)],
    })),
    ...attributes,
  });
}

/** Starts a site that was killed, without waiting for the leases of its jobs to run out. */
export async function resume(site: TestSite) {
  await site
    .database('storescp')
    .query(
      sql`UPDATE jobs SET leased_until = now(), due_at = now() WHERE leased_until IS NOT NULL`,
    );
  await site.start();
}

/** A PACS administrator at a site that has the device `viewer`. */
export function administrator({ site, fhir }: ReturnType<typeof hospitalAt>) {
  async function arrive(...dataSets: DataSet[]) {
    const sopClass = dataSets[0].string(Tag.SOPClassUID);
    expect(await send(site(), dataSets, { sopClass })).toEqual(dataSets.map(() => 0));
  }

  async function stored(...study: Parameters<typeof newStudy>) {
    const made = newStudy(...study);
    await arrive(...made.images);
    return made;
  }

  async function request(path: string, body = {}) {
    const response = await site().fetch(`${CHANGES}/${path}`, post({ reason: 'a test', ...body }));
    return { status: response.status, ...(await response.json()) };
  }

  const finished = (id: string) =>
    waitFor(`change ${id}`, async () => {
      const found = await site().json(`${CHANGES}/${id}`);
      return !found.state.endsWith('ing') && found;
    });

  /** Asks for a change, and waits until it has been carried out. */
  async function change(path: string, body = {}) {
    const answer = await request(path, body);
    expect(answer.status, JSON.stringify(answer)).toBe(202);
    return { ...answer, ...(await finished(answer.id)) };
  }

  /** Waits until QIDO-RS, C-FIND, WADO-RS and FHIR all give a study these images, and no others. */
  const shows = (StudyInstanceUID: string, images: DataSet[]) =>
    eventually(async () => {
      const wanted = uidsOf(images);
      const path = `/dicomweb/studies/${StudyInstanceUID}`;
      const uidsIn = (matches = []) => matches.map((one) => one['00080018'].Value[0]).sort();
      expect(uidsIn(await site().json(`${path}/instances?limit=1000`))).toEqual(wanted);
      const metadata = await site().fetch(`${path}/metadata`);
      expect(metadata.status).toBe(wanted.length > 0 ? 200 : 404);
      if (metadata.ok) expect(uidsIn(await metadata.json())).toEqual(wanted);
      const keys = { StudyInstanceUID, NumberOfStudyRelatedInstances: null };
      const [{ dataSet }] = await ask(site(), 'find', keys);
      expect(dataSet?.number(Tag.NumberOfStudyRelatedInstances)).toBe(wanted.length || undefined);
      const { body } = await fhir.get(studyPath(StudyInstanceUID));
      const listed = (body.series ?? []).flatMap((one) => one.instance).map((one) => one.uid);
      expect([body.numberOfInstances ?? 0, listed.sort()]).toEqual([wanted.length, wanted]);
    });

  /** The image as it goes out, once it has a signature that holds. */
  async function verified(dataSet: DataSet) {
    await signed(site(), dataSet);
    const file = await retrieve(site(), dataSet);
    const verdict = await verifySignature(findSignatures(file)[0], { trust: { authorities: [] } });
    expect(verdict.dataProblem).toBeUndefined();
    return file;
  }

  const statusOf = async (dataSet: DataSet) =>
    (await site().fetch(`${instancePath(dataSet)}/metadata`)).status;

  async function command(...args: string[]) {
    const { code, stdout, stderr } = await gantry(['archive', ...args, '--data', site().data]);
    expect(code, stdout + stderr).toBe(0);
    return stdout;
  }

  const undo = ({ id }) => change(`${id}/undo`);
  return { arrive, stored, request, finished, change, undo, shows, verified, statusOf, command };
}
