import { readDicom, Tag } from '@gantry/dicom';
import { Status } from '@gantry/dimse';
import { sql } from '@gantry/runtime';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import {
  ISSUER,
  instance,
  instancePath,
  newSeries,
  partsOf,
  patientIdOf,
  post,
  publish,
  seriesPath,
  store,
  studyPath,
} from './fixtures.ts';
import { ask } from './receiver.ts';

let site: TestSite;
beforeAll(async () => {
  site = await startSite();
});
afterAll(() => site?.stop());

async function patient() {
  const series = newSeries();
  const image = instance(series);
  await store(site, [image]);
  return { ...series, image, id: patientIdOf(series) };
}

function retrievals(who) {
  const image = instancePath(who.image);
  const below = [
    '',
    '/metadata',
    '/rendered',
    '/thumbnail',
    '/bulkdata',
    '?accept=application/zip',
    '?view=received',
  ];
  return [
    ...[studyPath(who), seriesPath(who), image].flatMap((path) =>
      below.map((suffix) => path + suffix),
    ),
    ...['/frames/1', '/frames/1/rendered', '/frames/1/thumbnail', '/bulk/7FE00010', '/dump'].map(
      (suffix) => image + suffix,
    ),
  ];
}

function searches(who) {
  return [
    ...['studies', 'series', 'instances'].map(
      (level) => `/dicomweb/${level}?PatientID=${who.PatientID}`,
    ),
    ...[`${studyPath(who)}/series`, `${studyPath(who)}/instances`, `${seriesPath(who)}/instances`],
  ];
}

/** The distinct statuses of every retrieval, and of every search, that could show the patient. */
async function answers(who, options = {}) {
  const statuses = async (paths) => {
    const found = new Set();
    for (const path of paths) {
      const response = await site.fetch(path, options);
      await response.arrayBuffer();
      found.add(response.status);
    }
    return [...found].join();
  };
  return [await statuses(retrievals(who)), await statuses(searches(who))];
}

const becomes = (who, status) =>
  waitFor(
    `status ${status}`,
    async () => (await site.fetch(`${studyPath(who)}/metadata`)).status === status,
  );

function consent(who, version, fields) {
  return publish(site, 'fhir-api', 'ConsentChanged', {
    consentId: `of-${who.id}`,
    patientId: who.id,
    version,
    deniesImaging: true,
    ...fields,
  });
}

let updates = 0;
function update(who, name, aliases = []) {
  const identity = ({ PatientID }) => ({ issuer: ISSUER, id: PatientID });
  const changed = { identity: identity(who), name, birthDate: '', sex: '' };
  return publish(site, 'hl7-gateway', 'PatientChanged', {
    version: ++updates,
    patient: changed,
    aliases: aliases.map(identity),
    attributes: [],
  });
}

async function auditedKinds(who) {
  const events = await site
    .database('audit')
    .query(sql`SELECT kind FROM events WHERE ${who.id} = ANY(patient_ids)`);
  return events.map(({ kind }) => kind);
}

describe('tokens', () => {
  it('are needed on every route, with a scope for ImagingStudy', async () => {
    const who = await patient();
    expect(await answers(who, { token: null })).toEqual(['401', '401']);
    expect(await answers(who, { token: await site.token('user/Patient.read') })).toEqual([
      '403',
      '403',
    ]);
    const token = await site.token('user/ImagingStudy.read');
    expect(await answers(who, { token })).toEqual(['200', '200']);
    expect((await post(site, [instance(newSeries())], { token })).status).toBe(403);
  });

  it("of a patient reach that patient's images and no others", async () => {
    const [own, other] = [await patient(), await patient()];
    const token = await site.token('patient/*.*', { patient: own.id });
    expect(await answers(own, { token })).toEqual(['200', '200']);
    expect(await answers(other, { token })).toEqual(['404', '204']);
    expect(await site.json('/dicomweb/instances', { token })).toHaveLength(1);
    const borrowed = instancePath(other.image).replace(seriesPath(other), seriesPath(own));
    expect((await site.fetch(borrowed, { token })).status).toBe(404);
    expect((await post(site, [instance(newSeries())], { token })).status).toBe(403);
  });
});

describe('a denying Consent', () => {
  it('closes every route and DIMSE, but not to the patient, until it is withdrawn', async () => {
    const who = await patient();
    await consent(who, 2, {});
    await consent(who, 1, { deniesImaging: false });
    await becomes(who, 403);
    expect(await answers(who)).toEqual(['403', '204']);
    const keys = { StudyInstanceUID: who.StudyInstanceUID };
    expect(await ask(site, 'find', keys)).toHaveLength(1);
    expect((await ask(site, 'get', keys))[0].status).toBe(Status.NotAuthorized);
    const token = await site.token('patient/*.read', { patient: who.id });
    expect((await site.fetch(`${studyPath(who)}/metadata`, { token })).status).toBe(200);

    await site.configure({ spec: { retrieval: { consentBindsDevices: false } } });
    expect(await ask(site, 'find', keys)).toHaveLength(2);
    await consent(who, 3, { endsAt: new Date(Date.now() - 1000) });
    await becomes(who, 200);
  });

  it('yields to breaking the glass, which needs its scope and leaves its own audit event', async () => {
    const who = await patient();
    await consent(who, 1, {});
    await becomes(who, 403);
    const headers = { 'x-break-the-glass-reason': 'unconscious on arrival' };
    expect(
      (await site.fetch(studyPath(who), { headers, token: await site.token('user/*.read') }))
        .status,
    ).toBe(403);
    expect(await answers(who, { headers })).toEqual(['200', '200']);
    const kinds = ['break-the-glass', 'archive-query', 'instances-retrieved'];
    await waitFor('the audit events', async () => {
      const found = await auditedKinds(who);
      return kinds.every((kind) => found.includes(kind));
    });
  });

  it('binds the survivor of a merge', async () => {
    const [survivor, retired] = [await patient(), await patient()];
    await consent(retired, 1, {});
    await update(survivor, survivor.PatientName, [retired]);
    await becomes(survivor, 403);
    await becomes(retired, 403);
  });
});

describe('after a rename and a merge', () => {
  it('search, C-FIND, metadata and the file agree, and the received view is unchanged', async () => {
    const [survivor, retired] = [await patient(), await patient()];
    const metadata = (query = '', headers = {}) =>
      site.fetch(`${seriesPath(retired)}/metadata${query}`, { headers });
    const cached = { 'if-none-match': (await metadata()).headers.get('etag') };
    expect((await metadata('', cached)).status).toBe(304);
    for (const one of [survivor, retired]) await update(one, one.PatientName);
    await update(survivor, 'RENAMED^ALPHA', [retired]);
    await waitFor('fresh metadata', async () => (await metadata('', cached)).status === 200);

    const inJson = ([json]) => [json['00100020'].Value[0], json['00100010'].Value[0].Alphabetic];
    const inDataSet = (dataSet) => [dataSet.string(Tag.PatientID), dataSet.string(Tag.PatientName)];
    const inFile = async (query) =>
      inDataSet(
        readDicom((await partsOf(await site.fetch(instancePath(retired.image) + query)))[0].body)
          .dataSet,
      );
    const corrected = [survivor.PatientID, 'RENAMED^ALPHA'];
    const [found] = await ask(site, 'find', {
      StudyInstanceUID: retired.StudyInstanceUID,
      PatientID: null,
      PatientName: null,
    });
    expect(inDataSet(found.dataSet)).toEqual(corrected);
    expect(
      inJson(await site.json(`/dicomweb/studies?StudyInstanceUID=${retired.StudyInstanceUID}`)),
    ).toEqual(corrected);
    expect(inJson(await (await metadata()).json())).toEqual(corrected);
    expect(await inFile('')).toEqual(corrected);
    expect(await site.json('/dicomweb/studies?PatientName=renamed^alpha')).toHaveLength(2);

    const received = [retired.PatientID, 'TEST^ALPHA'];
    expect(inJson(await (await metadata('?view=received')).json())).toEqual(received);
    expect(await inFile('?view=received')).toEqual(received);
  });
});
