import { sql } from '@gantry/runtime';
import { describe, expect, it } from 'vitest';
import { adt } from '../../services/hl7-gateway/src/testing/messages.ts';
import { jane, line, orm, oru, richard } from '../../services/hl7-gateway/src/testing/people.ts';
import { eventually, studyPath } from '../exam/department.ts';
import { denial, observation, patient } from '../fhir/client.ts';
import { indexed, newId } from '../ingest/images.ts';
import { waitFor } from '../support/index.ts';
import { JANE, NAMELESS, patientId, RICHARD, studyOf, useHospital } from './hospital.ts';

const { site, fhir, hl7, store, casesOf, held, filed, decide, reviewsOf, studies } = useHospital();

const subjectOf = (id: string) => ({ resourceType: 'Patient', id: patientId(id) });

/** Waits until the patient has just the resources of these numbers. */
const owns = (id: string, type: string, ...numbers: string[]) =>
  eventually(async () => {
    const found = await fhir.all(`${type}?patient=${patientId(id)}`);
    expect(found.map(({ identifier }) => identifier[0].value).sort()).toEqual(numbers.sort());
  });

describe.concurrent('an update that puts another person in the place of a patient', () => {
  async function replaced() {
    const id = newId();
    await hl7(adt('A04', jane(id)), orm(jane(id), `NW|${id}`));
    const hers = await store(id, JANE);
    await filed(hers, id, 'DOE^JANE');
    await hl7(adt('A08', richard(id)));
    await held(hers);
    await owns(id, 'ServiceRequest');
    const [review] = await reviewsOf(id);
    expect(review).toMatchObject({
      kind: 'two-people',
      patient: { name: 'ROE^RICHARD' },
      other: { name: 'DOE^JANE' },
      records: [{ numbers: expect.arrayContaining([id]) }],
    });
    return { id, hers, path: `/messaging/v1/reviews/${review.id}` };
  }

  it('renames her images and orders once a person confirms it', async () => {
    const { id, hers, path } = await replaced();
    await decide(`${path}/confirm`, { comment: '' }, 400);
    await decide(`${path}/confirm`);
    await filed(hers, id, 'ROE^RICHARD');
    await owns(id, 'ServiceRequest', id);
    await decide(`${path}/confirm`, {}, 404);
  });

  it('gives them to the patient whom a person names', async () => {
    const [{ id, hers, path }, own] = [await replaced(), newId()];
    await decide(`${path}/reassign`, { patient: { id: own } }, 422);
    await hl7(adt('A04', jane(own)));
    await decide(`${path}/reassign`, { patient: { id: own } });
    await filed(hers, own, 'DOE^JANE');
    await owns(own, 'ServiceRequest', id);
    await filed(await store(id, RICHARD), id, 'ROE^RICHARD');
  });

  it('gives them back when the feed takes it back', async () => {
    const { id, hers } = await replaced();
    await hl7(adt('A08', jane(id)));
    await filed(hers, id, 'DOE^JANE');
    await owns(id, 'ServiceRequest', id);
  });

  it('holds an image that cannot say whose it is', async () => {
    await held(await store((await replaced()).id, NAMELESS));
  });

  it('is refused over FHIR', async () => {
    const id = newId();
    await filed(await store(id, JANE), id, 'DOE^JANE');
    const changed = {
      ...(await fhir.read(`Patient/${patientId(id)}`)),
      name: [{ family: 'ROE', given: ['RICHARD'] }],
      birthDate: '1955-05-05',
    };
    expect((await fhir.send('PUT', `Patient/${changed.id}`, changed)).status).toBe(422);
  });
});

describe.concurrent('a merge that is undone', () => {
  it.each(['route', 'feed'])(
    'by the %s gives all back, and lists what came meanwhile',
    async (how) => {
      const [hers, his] = [newId(), newId()];
      await hl7(
        orm(jane(hers), `NW|O${hers}`),
        oru(jane(hers), { 3: `R${hers}` }, line('Hers.')),
        orm(richard(his), `NW|O${his}`),
      );
      const [herImage, hisImage] = [await store(hers, JANE), await store(his, RICHARD)];
      await fhir.eventually(`Patient/${patientId(hers)}`);
      const written = await fhir.put(observation(subjectOf(hers)));
      await hl7(adt('A40', richard(his), `MRG|${hers}`), orm(richard(his), `NW|M${his}`));
      await filed(herImage, his, 'ROE^RICHARD');
      const meanwhile = await store(his, RICHARD);
      const { patients } = await site().json(`/messaging/v1/patients?id=${hers}`);
      expect(patients).toMatchObject([{ id: his, merged: [{ id: hers, name: 'DOE^JANE' }] }]);

      await decide(`/messaging/v1/patients/${patientId(his)}/unmerge`, {}, 409);
      if (how === 'feed') await hl7(adt('A37', richard(his), jane(hers)));
      else await decide(`/messaging/v1/patients/${patients[0].merged[0].resourceId}/unmerge`);
      await filed(herImage, hers, 'DOE^JANE');
      await filed(hisImage, his, 'ROE^RICHARD');
      await owns(hers, 'ServiceRequest', `O${hers}`);
      await owns(hers, 'DiagnosticReport', `R${hers}`);
      await fhir.eventually(`Observation/${written.id}`, ({ subject }) =>
        subject.reference.endsWith(patientId(hers)),
      );
      expect(await fhir.read(`Patient/${patientId(hers)}`)).toMatchObject({ active: true });

      const doubt = await waitFor('the doubt', async () => (await casesOf(meanwhile))[0]);
      expect([doubt.visible, await casesOf(herImage), await casesOf(hisImage)]).toEqual([
        true,
        [],
        [],
      ]);
      await decide(`/archive/v1/quarantine/${doubt.id}/reassign`, { patient: { id: hers } });
      await filed(meanwhile, hers, 'DOE^JANE');
      const [review] = await reviewsOf(his);
      expect(review).toMatchObject({
        kind: 'undone-merge',
        records: [{ numbers: expect.arrayContaining([`M${his}`]) }],
      });
      await decide(`/messaging/v1/reviews/${review.id}/move`, {
        records: [review.records[0].reference],
      });
      await owns(hers, 'ServiceRequest', `O${hers}`, `M${his}`);
      expect([await reviewsOf(his), await casesOf(meanwhile)]).toEqual([[], []]);
    },
  );
});

describe.concurrent('a Consent that denies', () => {
  const isRetired = async (id: string) =>
    (
      await site()
        .database('fhir-api')
        .query(sql`SELECT FROM patient_aliases WHERE alias = ${patientId(id)}`)
    ).length;

  it.each(['A40', 'A47'])('hides the same after %s, with no open moment', async (trigger) => {
    const [old, id] = [newId(), newId()];
    await hl7(adt('A04', jane(old)), ...(trigger === 'A40' ? [adt('A04', jane(id))] : []));
    const sent = await store(old, JANE);
    await filed(sent, old, 'DOE^JANE');
    const deleted = await fhir.put(observation(subjectOf(old)));
    await fhir.ok('DELETE', `Observation/${deleted.id}`);
    await fhir.put(denial(subjectOf(old)));
    const token = await site().token('user/*.read');
    const [retired, study] = [`Patient/${patientId(old)}`, studyOf(sent)];
    const paths = [
      retired,
      `${retired}/_history`,
      `${retired}/_history/1`,
      `${retired}/$everything`,
      `Patient?identifier=${old}`,
    ];
    paths.push(
      `Observation/${deleted.id}/_history/1`,
      studyPath(study),
      `/dicomweb/studies/${study}/metadata`,
      `/dicomweb/studies?StudyInstanceUID=${study}`,
    );
    const open = async () => {
      const answers = await Promise.all(paths.map((path) => fhir.get(path, { token })));
      return paths.filter(
        (_, at) =>
          answers[at].status === 200 &&
          answers[at].body.entry?.length !== 0 &&
          answers[at].body.total !== 0,
      );
    };
    await eventually(async () => expect(await open()).toEqual([]));

    let merged = false;
    const merging = hl7(adt(trigger, jane(id), `MRG|${old}`))
      .then(() =>
        waitFor(
          'the merge',
          async () => (await indexed(site(), sent)).patient === id && (await isRetired(old)),
        ),
      )
      .finally(() => {
        merged = true;
      });
    const seen = new Set();
    while (!merged) for (const path of await open()) seen.add(path);
    await merging;
    expect([...seen, ...(await open())]).toEqual([]);
    expect((await fhir.get(`Patient/${patientId(id)}`, { token })).status).toBe(403);
  });
});

describe.concurrent('FHIR', () => {
  it.each([
    ['NORTH&2.999.1&ISO', undefined],
    ['&2.999.1&ISO', { display: 'North Hospital' }],
  ])("has one Patient for a client's urn:oid and the feed's %s", async (authority, assigner) => {
    const id = newId();
    const identifier = [{ system: 'urn:oid:2.999.1', value: id, assigner }];
    const posted = await fhir.create(
      patient({ identifier, name: [{ family: 'DOE', given: ['JANE'] }] }),
    );
    await hl7(orm(jane(`${id}^^^${authority}^MR`), `NW|${id}`));
    const sent = await store(id, JANE, {
      IssuerOfPatientIDQualifiersSequence: [
        { UniversalEntityID: '2.999.1', UniversalEntityIDType: 'ISO' },
      ],
    });
    await eventually(async () => {
      expect(await fhir.all(`ServiceRequest?patient=${posted.id}`)).toHaveLength(1);
      expect((await fhir.read(studyPath(studyOf(sent)))).subject.reference).toBe(
        `Patient/${posted.id}`,
      );
    });
    expect(await fhir.ids(`Patient?identifier=urn:oid:2.999.1|${id}`)).toEqual([posted.id]);
  });

  it("keeps a client's Patient whom the feed names by another of their record numbers", async () => {
    const [own, west] = [newId(), newId()];
    const type = {
      coding: [{ system: 'http://terminology.hl7.org/CodeSystem/v2-0203', code: 'MR' }],
    };
    const identifier = [
      { type, value: own },
      { type, system: 'urn:oid:2.999.2', value: west },
    ];
    const written = await fhir.put(
      patient({ identifier, name: [{ family: 'DOE', given: ['JANE'] }] }),
    );
    await hl7(orm(jane(`${west}^^^WEST&2.999.2&ISO^MR`), `NW|${own}`));
    await eventually(async () =>
      expect(await fhir.all(`ServiceRequest?patient=${written.id}`)).toHaveLength(1),
    );
    expect(await fhir.ids(`Patient?identifier=${west}`)).toEqual([written.id]);
  });

  it('moves no study to another patient, by any kind of write', async () => {
    const [id, other] = [newId(), newId()];
    const sent = await store(id, JANE);
    await filed(sent, id, 'DOE^JANE');
    await filed(await store(other, RICHARD), other, 'ROE^RICHARD');
    const [path, subject] = [
      studyPath(studyOf(sent)),
      { reference: `Patient/${patientId(other)}` },
    ];
    const resource = { ...(await fhir.read(path)), subject };
    const answers = [
      await fhir.send('PUT', path, resource),
      await fhir.send('PUT', `ImagingStudy?identifier=urn:oid:${studyOf(sent)}`, resource),
      await fhir.send('PATCH', path, [{ op: 'replace', path: '/subject', value: subject }]),
      await fhir.send('POST', '/fhir/r5', {
        resourceType: 'Bundle',
        type: 'transaction',
        entry: [{ resource, request: { method: 'PUT', url: path } }],
      }),
      await fhir.send('POST', 'ImagingStudy', { ...resource, id: undefined }),
    ];
    expect(answers.map(({ status }) => status)).toEqual([422, 422, 422, 422, 422]);
    expect(answers[0].text).toMatch(/reassign|A40/);
    expect([
      await studies(`PatientID=${id}`),
      await fhir.ids(`ImagingStudy?patient=${patientId(id)}`),
    ]).toEqual([[studyOf(sent)], [resource.id]]);
  });
});

it('has parked no event', async () => {
  expect(await site().metrics()).not.toMatch(/^gantry_parked_events\S* [1-9]/m);
});
