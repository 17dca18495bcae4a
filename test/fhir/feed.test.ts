import { StepStatus } from '@gantry/proto';
import { imagingStudyResourceId, patientResourceId, sql } from '@gantry/runtime';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import { fhirClient, observation, patient, publish, ref, sendHl7, seriesStored } from './client.ts';

let site: TestSite;
const fhir = fhirClient(() => site);
beforeAll(async () => {
  site = await startSite({ spec: { timeZone: 'Europe/Berlin', issuerOfPatientId: 'TEST' } });
});
afterAll(() => site.stop());

const identity = (id: string) => ({ issuer: 'TEST', id });
const patientPath = (id: string) => `Patient/${patientResourceId(identity(id))}`;
const studyPath = (uid: string) => `ImagingStudy/${imagingStudyResourceId(uid)}`;
const feed = (resource, version: number) => {
  const { resourceType, id } = resource;
  return ['FeedResourceChanged', { resourceType, id, version, json: JSON.stringify(resource) }];
};

/** Publishes events, and waits until the last has been applied. */
async function apply(...events) {
  const marker = { resourceType: 'Location', id: crypto.randomUUID() };
  await publish(site, ...events, feed(marker, 1));
  await fhir.eventually(`Location/${marker.id}`);
}

describe('the HL7 feed', () => {
  it('does not wipe what a client wrote', async () => {
    await sendHl7(site, 'ADT^A04', 'PID|||F1||TEST^ALPHA||19700101|F', 'PV1||O');
    const telecom = [{ system: 'email', value: 'alpha@example.org' }];
    const before = await fhir.eventually(patientPath('F1'));
    const passport = { system: 'urn:oid:1.2.9', value: 'P1' };
    await fhir.put({
      ...before,
      telecom,
      gender: 'other',
      identifier: [...before.identifier, passport],
    });

    await sendHl7(site, 'ADT^A08', 'PID|||F1||RENAMED^ALPHA||19700101|F', 'PV1||O');
    const after = await fhir.eventually(
      patientPath('F1'),
      ({ name }) => name[0].family === 'RENAMED',
    );
    expect(after).toMatchObject({
      telecom,
      gender: 'other',
      identifier: [{ value: 'F1' }, passport],
    });
    expect(after.name).toHaveLength(1);
  });

  it('follows the reversal of a merge, and ignores the first merge when it comes again', async () => {
    const [one, two] = ['R1', 'R2'].map((id) => patient({ id: patientResourceId(identity(id)) }));
    const merge = (survivor, retired, version) => [
      'PatientChanged',
      {
        version,
        patient: { identity: identity(survivor), name: '', birthDate: '', sex: '' },
        aliases: [identity(retired)],
        attributes: [],
      },
    ];
    const result = observation(one);
    await apply(
      ...[one, two, result].map((resource) => feed(resource, 1)),
      merge('R2', 'R1', 2),
      merge('R1', 'R2', 3),
      merge('R2', 'R1', 2),
    );
    expect((await fhir.read(`Observation/${result.id}`)).subject).toEqual(ref(one));
    expect(await fhir.ids(`Patient?_id=${one.id},${two.id}&active=true`)).toEqual([one.id]);
  });

  it('keeps the precision of a result', async () => {
    const result = 'OBX|1|NM|2823-3^Potassium^LN||4.10|mmol/L^^UCUM|||||F';
    await sendHl7(site, 'ORU^R01', 'PID|||F6||TEST^ALPHA', 'OBR|1|P6|F6|K^Potassium', result);
    await fhir.eventually('Observation?code=2823-3', ({ total }) => total === 1);
    expect((await fhir.get('Observation?code=2823-3')).text).toMatch(/"value":4\.10[,}]/);
  });

  it('files a burst of new resources as it would each alone', async () => {
    await sendHl7(site, 'ADT^A40', 'PID|||B2||TEST^BURST||19700101|F', 'MRG|B1');
    await fhir.eventually(patientPath('B2'));
    const visit = (id: string, of: string, status = 'planned') => ({
      ...{ resourceType: 'Encounter', id, status },
      subject: { reference: patientPath(of) },
    });
    await apply(feed(visit('known', 'B2', 'completed'), 2));
    const fresh = feed(visit('fresh', 'B2'), 1);
    await apply(fresh, feed(visit('known', 'B2'), 1), feed(visit('merged', 'B1'), 1), fresh);
    expect(
      await Promise.all(['fresh', 'known', 'merged'].map((id) => fhir.read(`Encounter/${id}`))),
    ).toMatchObject([
      { ...visit('fresh', 'B2'), meta: { versionId: '1' } },
      visit('known', 'B2', 'completed'),
      visit('merged', 'B2'),
    ]);
  });

  it('survives repeats and reordering', async () => {
    const place = (name) => ({ resourceType: 'Location', id: 'ward', name });
    await apply(feed(place('new'), 2), feed(place('old'), 1), feed(place('new'), 2));
    expect(await fhir.read('Location/ward')).toMatchObject({
      name: 'new',
      meta: { versionId: '1' },
    });
  });

  it.each([
    ['POST', 'F2'],
    ['PUT', 'F3'],
  ])('finds the Patient that a client made by %s', async (method, mrn) => {
    const given = patient({ identifier: [{ value: mrn }] });
    const { id } = await (method === 'POST' ? fhir.create(given) : fhir.put(given));
    await sendHl7(
      site,
      'ADT^A01',
      `PID|||${mrn}||TEST^ALPHA||19700101|F`,
      `PV1||I${'|'.repeat(17)}V${mrn}`,
    );
    await fhir.eventually(`Encounter?patient=${id}`, ({ total }) => total === 1);
    expect(await fhir.all(`Patient?identifier=${mrn}`)).toMatchObject([
      { id, birthDate: '1970-01-01' },
    ]);
  });

  it('keeps a client from giving its Patient the identity of someone else', async () => {
    const stored = await fhir.create(patient({ identifier: [{ value: 'F4' }] }));
    const changed = { ...stored, identifier: [{ value: 'F5' }] };
    expect((await fhir.send('PUT', `Patient/${stored.id}`, changed)).status).toBe(422);
  });

  it('moves the whole record at a merge, and what arrives later', async () => {
    for (const id of ['OLD', 'NEW'])
      await sendHl7(site, 'ADT^A04', `PID|||${id}||TEST^ALPHA`, 'PV1||O');
    const old = await fhir.eventually(patientPath('OLD'));
    const early = await fhir.put(observation(old));
    await sendHl7(site, 'ADT^A40', 'PID|||NEW||TEST^ALPHA', 'MRG|OLD');
    const survivor = { reference: patientPath('NEW') };
    await fhir.eventually(
      `Observation/${early.id}`,
      ({ subject }) => subject.reference === survivor.reference,
    );
    expect(await fhir.read(patientPath('OLD'))).toMatchObject({
      active: false,
      link: [{ type: 'replaced-by', other: survivor }],
    });
    expect((await fhir.put(observation(old))).subject).toEqual(survivor);
    await apply(['SeriesStored', seriesStored(identity('OLD'), '1.2.10', 1)]);
    expect((await fhir.read(studyPath('1.2.10'))).subject).toEqual(survivor);
  });
});

describe('the archive', () => {
  const stored = (...more) => ['SeriesStored', seriesStored(identity('S1'), '1.2.20', ...more)];

  it('makes one ImagingStudy of its series, in whatever order they come', async () => {
    await apply(
      stored(2, { version: 3, modality: 'SR', instances: 1, orderId: 'order' }),
      stored(1, { version: 2, instances: 3 }),
      stored(1, { version: 1, instances: 1 }),
    );
    const [study, subject, endpoint] = await fhir
      .all(
        'ImagingStudy?instance=1.2.20.1.3&_include=ImagingStudy:patient&_include=ImagingStudy:endpoint',
      )
      .then((all) =>
        ['ImagingStudy', 'Patient', 'Endpoint'].map((type) =>
          all.find((one) => one.resourceType === type),
        ),
      );
    expect(study).toMatchObject({
      status: 'available',
      identifier: [{ system: 'urn:dicom:uid', value: 'urn:oid:1.2.20' }, { value: 'A100' }],
      basedOn: [{ reference: 'ServiceRequest/order' }],
      description: 'as of version 3',
      started: '2024-03-09T10:00:00+01:00',
      numberOfSeries: 2,
      numberOfInstances: 4,
      series: [{ uid: '1.2.20.1' }, { uid: '1.2.20.2' }],
    });
    expect(subject).toMatchObject({ name: [{ family: 'TEST' }], birthDate: '1970-02-03' });
    expect(endpoint.address).toBe(`${site.endpoints.http}/dicomweb`);

    await apply(stored(1, { version: 4, instances: 0 }), stored(2, { version: 5, instances: 0 }));
    expect((await fhir.read(studyPath('1.2.20'))).status).toBe('entered-in-error');
    expect(await fhir.ids('ImagingStudy?instance=1.2.20.1.3')).toEqual([]);
  });

  describe('with a study that grows', () => {
    let version = 0;
    function grow(uid: string, series: number, instances: number, study = {}) {
      const event = seriesStored(identity('G1'), uid, series, { version: ++version, instances });
      return [
        'SeriesStored',
        { ...event, study: { ...event.study, description: 'Knee', ...study } },
      ];
    }
    const history = (uid: string) => fhir.all(`${studyPath(uid)}/_history`);
    const counts = (versions) => versions.map((one) => one.numberOfInstances);

    it('keeps its first and its last version, and shows it as if it had come at once (F12)', async () => {
      const numbers = Array.from({ length: 40 }, (_, index) => ((index * 7) % 40) + 1);
      await apply(
        ...numbers.flatMap((series) => [grow('1.2.30', series, 4), grow('1.2.30', series, 10)]),
      );
      const study = await fhir.read(studyPath('1.2.30'));
      expect(study).toMatchObject({
        meta: { versionId: '80' },
        numberOfSeries: 40,
        numberOfInstances: 400,
      });
      expect(study.series.map(({ number, instance }) => [number, instance.length])).toEqual(
        numbers.map((_, index) => [index + 1, 10]),
      );
      expect(await history('1.2.30')).toMatchObject([study, { numberOfInstances: 4 }]);
      expect(await fhir.all('ImagingStudy?series=1.2.30.2&instance=1.2.30.40.10')).toEqual([study]);
      expect((await fhir.get(`${studyPath('1.2.30')}/_history/40`)).status).toBe(404);

      // Any other change puts it together again, and keeps what it replaces.
      await apply(grow('1.2.30', 1, 10, { description: 'Left knee' }));
      const [changed, ...earlier] = await history('1.2.30');
      expect(changed).toEqual({ ...study, description: 'Left knee', meta: changed.meta });
      expect(earlier[0]).toEqual(study);
    });

    it('keeps the version before an image left, and what a client wrote', async () => {
      await apply(...[1, 2, 3].map((series) => grow('1.2.31', series, 2)), grow('1.2.31', 2, 1));
      expect(counts(await history('1.2.31'))).toEqual([5, 6, 2]);
      expect(await fhir.ids('ImagingStudy?instance=1.2.31.2.2')).toEqual([]);

      await apply(grow('1.2.31', 4, 2));
      const note = [{ text: 'Moved a little' }];
      await fhir.put({ ...(await fhir.read(studyPath('1.2.31'))), note });
      await apply(grow('1.2.31', 5, 2), grow('1.2.31', 6, 2), grow('1.2.31', 6, 2));
      const versions = await history('1.2.31');
      expect(counts(versions)).toEqual([11, 7, 7, 5, 6, 2]);
      expect(versions[0]).toMatchObject({ note, numberOfSeries: 6 });
    });
  });

  it('makes a DiagnosticReport and Observations of a structured report', async () => {
    const { patient, study } = seriesStored(identity('S2'), '1.2.21', 1);
    const measurement = {
      concept: { value: '81827009', scheme: 'SCT', meaning: 'Diameter' },
      value: '+012.50',
      unit: { value: 'mm', scheme: 'UCUM', meaning: 'millimetre' },
    };
    const report = {
      sopInstanceUid: '1.2.21.9',
      patient,
      study,
      text: 'No change.',
      complete: true,
      verified: true,
      measurements: [measurement],
    };
    await apply(['ReportStored', { ...report, version: 1, hidden: false }]);
    const query = 'DiagnosticReport?identifier=urn:oid:1.2.21.9&_include=DiagnosticReport:result';
    expect((await fhir.get(query)).text).toContain('"value":12.50,');
    expect(await fhir.all(query)).toMatchObject([
      { status: 'final', conclusion: 'No change.', study: [{ reference: studyPath('1.2.21') }] },
      { status: 'final', code: { coding: [{ system: 'http://snomed.info/sct' }] } },
    ]);
    await apply(['ReportStored', { ...report, version: 2, hidden: true }]);
    expect((await fhir.all(query)).map(({ status }) => status)).toEqual(
      Array(2).fill('entered-in-error'),
    );
  });
});

describe('an order', () => {
  const imaging = (subject, more = {}) => ({
    resourceType: 'ServiceRequest',
    id: crypto.randomUUID(),
    status: 'active',
    intent: 'order',
    category: [{ coding: [{ system: 'http://snomed.info/sct', code: '363679005' }] }],
    code: { concept: { text: 'CT Head' } },
    subject: ref(subject),
    occurrenceDateTime: '2030-03-09T09:30:00Z',
    ...more,
  });
  const progress = (orderId, version, status) => [
    'OrderProgressed',
    { orderId, version, status: StepStatus[status] },
  ];
  const steps = (orderId: string) =>
    site.database('mwl-scp').query(sql`SELECT * FROM steps WHERE order_id = ${orderId}`);

  it('follows the work on it, even if that is reported first', async () => {
    const order = imaging(patient());
    const status = async () => (await fhir.read(`ServiceRequest/${order.id}`)).status;
    await apply(progress(order.id, 2, 'DISCONTINUED'), progress(order.id, 1, 'STARTED'));
    expect((await fhir.get(`ServiceRequest/${order.id}`)).status).toBe(404);
    await apply(feed(order, 1));
    expect(await status()).toBe('revoked');
    await apply(progress(order.id, 3, 'COMPLETED'), feed({ ...order, priority: 'stat' }, 2));
    expect(await status()).toBe('completed');
  });

  it('that came by HL7 cannot be cancelled behind the back of the worklist', async () => {
    const order = imaging(patient());
    await apply(feed(order, 1));
    const path = `ServiceRequest/${order.id}`;
    expect((await fhir.send('PUT', path, { ...order, status: 'revoked' })).status).toBe(422);
    expect((await fhir.send('DELETE', path)).status).toBe(422);
    await fhir.put({ ...order, note: [{ text: 'Claustrophobic' }] });
  });

  it('that a client writes reaches the worklist, and leaves it when revoked', async () => {
    const subject = await fhir.put(patient({ identifier: [{ value: 'W1' }] }));
    const order = await fhir.put(imaging(subject));
    const lab = await fhir.put(imaging(subject, { category: [{ text: 'Laboratory' }] }));
    const step = await waitFor('the step', async () => (await steps(order.id))[0]);
    expect(step).toMatchObject({
      modality: 'CT',
      start: expect.stringMatching(/^20300309.?103000/),
    });

    await fhir.put({ ...order, status: 'revoked' });
    await waitFor(
      'the cancellation',
      async () => (await steps(order.id))[0].ordered_status === 'CANCELED',
    );
    expect(await steps(order.id)).toMatchObject([{ study_uid: step.study_uid }]);
    expect(await steps(lab.id)).toEqual([]);
  });

  it('is refused when the worklist could not show it', async () => {
    const refusal = async (order) =>
      (await fhir.send('POST', 'ServiceRequest', order)).body.issue[0].expression;
    expect(await refusal(imaging(patient()))).toEqual(['ServiceRequest.subject']);
    const type = { coding: [{ code: 'ACSN' }] };
    const long = imaging(await fhir.put(patient()), {
      identifier: [{ type, value: 'A'.repeat(17) }],
    });
    expect(await refusal(long)).toEqual(['ServiceRequest.identifier']);
  });
});

it('has parked no event', async () => {
  expect(await site.database('fhir-api').query(sql`SELECT error FROM parked_events`)).toEqual([]);
});
