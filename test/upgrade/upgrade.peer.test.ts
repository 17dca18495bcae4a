// Fills a data directory with a release, and opens it with today's code.
import { join } from 'node:path';
import { Tag } from '@gantry/dicom';
import { sql } from '@gantry/runtime';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { adt, segment } from '../../services/hl7-gateway/src/testing/messages.ts';
import { jane, line, orm, oru, richard } from '../../services/hl7-gateway/src/testing/people.ts';
import { CHANGES, KEY_OBJECTS, SAFETY, selection } from '../changes/support.ts';
import { eventually, studyPath } from '../exam/department.ts';
import { denial, observation, patient } from '../fhir/client.ts';
import { hospitalAt, JANE, patientId, RICHARD, seriesOf, studyOf } from '../identity/hospital.ts';
import { indexed, post, retrieveFile, send } from '../ingest/images.ts';
import { gantry, startSite, type TestSite, waitFor } from '../support/index.ts';
import { Ward } from '../worklist/support.ts';
import { directoryOfRelease, releases } from './releases.ts';

const SHOWN = ['ordered', 'married', 'corrected', 'retired', 'released', 'wrong', 'replaced'];
const TYPES = [
  'Patient',
  'Encounter',
  'ServiceRequest',
  'DiagnosticReport',
  'Observation',
  'ImagingStudy',
  'Consent',
];
const SERVICES = ['hl7-gateway', 'mwl-scp', 'storescp', 'fhir-api'] as const;

describe.each(releases)('what release %s stored', (commit) => {
  let site: TestSite;
  const { fhir, hl7, store, casesOf, held, filed, decide, reviewsOf, studies } = hospitalAt(
    () => site,
  );
  const images: Record<string, Awaited<ReturnType<typeof store>>> = {};
  let before: Awaited<ReturnType<typeof snapshot>>;

  const worklist = async (keys = {}) =>
    (
      await new Ward(site).find({
        SpecificCharacterSet: 'ISO_IR 192',
        AccessionNumber: '',
        PatientID: '',
        PatientName: '',
        ...keys,
      })
    ).items
      .map((item) =>
        [Tag.AccessionNumber, Tag.PatientID, Tag.PatientName]
          .map((tag) => item.text(tag))
          .join(' '),
      )
      .sort();

  /** All but the patient whose held image today's rules release. */
  async function snapshot() {
    const resources = (await Promise.all(TYPES.map((type) => fhir.all(type)))).flat();
    const files = SHOWN.map((name) => retrieveFile(site, images[name]));
    return {
      resources: resources
        .filter(({ subject }) => subject?.reference !== `Patient/${patientId('FOLD')}`)
        .map(({ resourceType, id, subject, basedOn, study, status, active }) =>
          JSON.stringify({ resourceType, id, subject, basedOn, study, status, active }),
        )
        .sort(),
      files: await Promise.all(files),
      worklist: await worklist(),
    };
  }

  async function fill() {
    const visit = segment('PV1', { 2: 'O', 19: 'V1' });
    await hl7(
      orm(jane('EXAM'), 'NW|P1|F1', { 18: 'A1' }, visit),
      orm(jane('EXAM'), 'NW|P2', { 4: 'KL^KNEE LEFT^L', 18: 'A2' }),
    );
    await hl7(oru(jane('EXAM'), { 2: 'P1', 25: 'P' }, line('Normal.', 'P')));
    await hl7(
      ...['MARRIED', 'BORN', 'RULED', 'WRONG', 'REPLACED', 'DENIED'].map((id) =>
        adt('A04', jane(id)),
      ),
    );
    await hl7(
      orm(jane('FOLD', { 5: 'Sørensen^JANE' }), 'NW|P3', { 18: 'A3' }),
      orm(jane('OLD'), 'NW|P4', { 18: 'A4' }),
    );
    await eventually(async () => expect(await worklist()).toHaveLength(4));
    await waitFor(
      'the archive to know them',
      async () => (await site.database('storescp').query(sql`SELECT FROM patients`)).length === 9,
    );
    const sent = {
      ordered: ['EXAM', JANE, { AccessionNumber: 'A1' }],
      married: ['MARRIED', JANE],
      corrected: ['BORN', JANE],
      retired: ['OLD', JANE],
      replaced: ['REPLACED', JANE],
      denied: ['DENIED', JANE],
      wrong: ['WRONG', RICHARD, { IssuerOfPatientID: 'GEN' }],
      released: ['RULED', RICHARD],
      dismissed: ['RULED', RICHARD, { PatientName: 'POE^PAUL' }],
      held: ['RULED', RICHARD, { PatientName: 'MOE^MAX' }],
      ascii: ['FOLD', JANE, { PatientName: 'SORENSEN^JANE' }],
    };
    for (const [name, values] of Object.entries(sent)) images[name] = await store(...values);
    await decide(`/archive/v1/quarantine/${(await held(images.released)).id}/release`);
    await decide(`/archive/v1/quarantine/${(await held(images.dismissed)).id}/dismiss`);
    await held(images.ascii);
    images.rejected = await store('MARRIED', JANE, seriesOf(images.married));
    await send(site, [selection(SAFETY, [images.rejected])], { sopClass: KEY_OBJECTS });
    await hl7(
      adt('A08', jane('MARRIED', { 5: 'POE^JANE' })),
      adt('A08', jane('BORN', { 7: '19800110' })),
    );
    await hl7(adt('A08', richard('REPLACED')), adt('A40', jane('NEW'), 'MRG|OLD'));
    await fhir.put(
      observation(await fhir.put(patient({ id: 'written', identifier: [{ value: 'CLIENT' }] }))),
    );
    await filed(images.denied, 'DENIED', 'DOE^JANE');
    await fhir.put(denial({ resourceType: 'Patient', id: patientId('DENIED') }));
    await filed(images.replaced, 'REPLACED', 'ROE^RICHARD');
    await filed(images.retired, 'NEW', 'DOE^JANE');
    await filed(images.released, 'RULED', 'DOE^JANE');
    await eventually(async () => expect(await worklist()).toContain('A4 NEW DOE^JANE'));
    await eventually(async () => expect(await fhir.all('ImagingStudy')).toHaveLength(SHOWN.length));
  }

  const upgraded = () =>
    waitFor('the upgrade', async () => {
      const left = SERVICES.map((service) =>
        site.database(service).query(sql`SELECT FROM backfills WHERE not_before <= now()`),
      );
      return (await Promise.all(left)).flat().length === 0;
    });

  beforeAll(async () => {
    const spec = {
      issuerOfPatientId: 'GEN',
      storage: { seriesStoredDelaySeconds: 0 },
      worklist: { imagesSettleSeconds: 3600 },
    };
    site = await startSite({
      embeddedDatabase: true,
      entry: [join(directoryOfRelease(commit), 'dist', 'gantry.js')],
      spec,
    });
    await fill();
    before = await snapshot();
    await site.restartAsToday();
    await upgraded();
  });
  afterAll(() => site?.stop());

  it('has the same FHIR ids and links, the same files and the same worklist', async () => {
    expect(before.resources.length).toBeGreaterThan(20);
    expect(await snapshot()).toEqual(before);
    expect((await fhir.get(`/dicomweb/studies/${studyOf(images.denied)}/metadata`)).status).toBe(
      403,
    );
    expect((await gantry(['audit', 'verify', '--data', site.data])).stdout).toMatch(/no faults/);
  });

  it("lists the studies that today's rules doubt, and hides none of them", async () => {
    const { cases } = await site.json('/archive/v1/quarantine');
    const named = (visible: boolean) =>
      Object.keys(images).filter((name) =>
        cases.some(
          (one) => one.visible === visible && one.studyInstanceUid === studyOf(images[name]),
        ),
      );
    expect(named(true)).toEqual(['replaced', 'wrong']);
    expect(await site.metrics()).toMatch(/^gantry_doubted_series\S* 2$/m);
    await filed(images.ascii, 'FOLD', 'Sørensen^JANE');
    expect([
      await casesOf(images.held),
      await casesOf(images.dismissed, '&dismissed=true'),
    ]).toMatchObject([[{ visible: false }], [{ visible: false }]]);
  });

  it('lets a person decide on them, and keeps earlier decisions', async () => {
    await decide(`/archive/v1/quarantine/${(await casesOf(images.replaced))[0].id}/release`);
    await decide(`/archive/v1/quarantine/${(await casesOf(images.wrong))[0].id}/dismiss`);
    await hl7(
      adt('A08', richard('REPLACED', { 5: 'ROE^RICHARD^X' })),
      adt('A08', jane('RULED', { 5: 'POE^JANE' })),
    );
    await filed(images.replaced, 'REPLACED', 'ROE^RICHARD^X');
    await filed(images.released, 'RULED', 'POE^JANE');
    await filed(await store('RULED', RICHARD, seriesOf(images.released)), 'RULED', 'POE^JANE');
    expect([await indexed(site, images.wrong), await casesOf(images.replaced)]).toEqual([
      undefined,
      [],
    ]);
  });

  it('applies the rejection notes that it had only stored, which can be undone', async () => {
    expect(await indexed(site, images.rejected)).toBeUndefined();
    const { changes } = await site.json(`${CHANGES}?kind=reject`);
    expect(changes).toMatchObject([{ title: 'patient-safety', hidden: 1 }]);
    await site.json(`${CHANGES}/${changes[0].id}/undo`, post({ reason: 'it was sound' }));
    await filed(images.rejected, 'MARRIED', 'POE^JANE');
  });

  it('finds stored names by the folding of today', async () => {
    expect(await worklist({ PatientName: 'sorensen*' })).toHaveLength(1);
    expect(await studies('PatientName=sorensen*')).toHaveLength(1);
    expect(await fhir.ids('Patient?family=sorensen')).toEqual([patientId('FOLD')]);
  });

  it('goes on with the stored orders, reports and patients', async () => {
    const ids = () =>
      Promise.all(
        ['ServiceRequest', 'DiagnosticReport', 'Patient'].map(async (type) =>
          (await fhir.ids(type)).sort(),
        ),
      );
    const known = await ids();
    await hl7(
      oru(jane('EXAM'), { 2: 'P1', 3: 'F1', 25: 'C' }, line('Fracture.', 'C')),
      orm(jane('EXAM'), 'CA', { 4: '', 18: 'A2' }),
    );
    await hl7(adt('A08', segment('PID', { 3: 'CLIENT', 5: 'TEST^ALPHA', 8: 'F' })));
    await fhir.eventually('Patient/written', ({ gender }) => gender === 'female');
    await eventually(async () => {
      expect(await fhir.all('DiagnosticReport')).toMatchObject([
        { status: 'corrected', conclusion: 'Fracture.' },
      ]);
      expect(await fhir.all('ServiceRequest?identifier=A2')).toMatchObject([{ status: 'revoked' }]);
    });
    expect(await ids()).toEqual(known);
    await filed(await store('BORN', JANE), 'BORN', 'DOE^JANE');
    await filed(await store('OLD', JANE), 'NEW', 'DOE^JANE');
  });

  it('can undo a stored merge, and lists the orders whose patient it cannot know', async () => {
    await decide(`/messaging/v1/patients/${patientId('OLD')}/unmerge`);
    await filed(images.retired, 'OLD', 'DOE^JANE');
    const [{ id, records }] = await reviewsOf('NEW');
    expect(records).toMatchObject([{ numbers: expect.arrayContaining(['A4']) }]);
    expect(await site.metrics()).toMatch(/^gantry_patient_reviews\S* 1$/m);
    await decide(`/messaging/v1/reviews/${id}/move`, { records: [records[0].reference] });
    await eventually(async () => expect(await worklist()).toContain('A4 OLD DOE^JANE'));
  });

  it('works on once the steps that wait for the last old replica have run', async () => {
    for (const service of SERVICES)
      await site.database(service).query(sql`UPDATE backfills SET not_before = now()`);
    await site.restartAsToday();
    await upgraded();
    await hl7(orm(jane('LAST'), 'NW|P9', { 18: 'A9' }), adt('A40', jane('EXAM'), 'MRG|LAST'));
    await filed(await store('LAST', JANE, { AccessionNumber: 'A9' }), 'EXAM', 'DOE^JANE');
    await eventually(async () => expect(await worklist()).toContain('A9 EXAM DOE^JANE'));
    await fhir.read(studyPath(studyOf(images.ordered)));
    expect(await site.metrics()).not.toMatch(/^gantry_parked_events\S* [1-9]/m);
    expect(site.logs()).not.toMatch(/"level":"error"/);
  });
});
