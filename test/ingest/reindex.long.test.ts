// A reindex onto an empty database gives the archive that was lost (A4, A5).
import { SopClass, stringifyDicomJson, Tag, toDicomJson } from '@gantry/dicom';
import { MllpClient } from '@gantry/hl7';
import { sql } from '@gantry/runtime';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { adt } from '../../services/hl7-gateway/src/testing/messages.ts';
import { jane, orm, richard } from '../../services/hl7-gateway/src/testing/people.ts';
import { CHANGES, EXPIRED, KEY_OBJECTS, QUALITY, SAFETY, selection } from '../changes/support.ts';
import { denial } from '../fhir/client.ts';
import { hospitalAt, JANE, NAMELESS, patientId, RICHARD } from '../identity/hospital.ts';
import { ask } from '../retrieve/receiver.ts';
import { gantry, startSite, type TestSite, waitFor } from '../support/index.ts';
import { discontinueAsWrongEntry } from './events.ts';
import { cases, image, post, retrieve, send } from './images.ts';
import { loseDatabase } from './stores.ts';

const HISTORIES = Number(process.env.GANTRY_REINDEX_HISTORIES ?? 20);
const manifests = (institutionName) => ({
  spec: { issuerOfPatientId: 'GEN', storage: { seriesStoredDelaySeconds: 0 } },
  devices: {
    scanner: { aeTitle: 'SCANNER', storage: { supply: { institutionName } } },
    viewer: { aeTitle: 'VIEWER', allow: ['Query'] },
  },
});
let site: TestSite;
const { fhir, hl7, store, filed } = hospitalAt(() => site);
beforeAll(async () => {
  site = await startSite(manifests('North'));
});
afterAll(() => site?.stop());

const [who, study] = [fc.constantFrom('A', 'A', 'B'), fc.integer({ min: 1, max: 3 })];
const step = (kind, fields = {}, weight = 1) => ({
  weight,
  arbitrary: fc.record({ kind: fc.constant(kind), who, study, ...fields }),
});
const steps = fc.oneof(
  step(
    'image',
    {
      series: fc.integer({ min: 1, max: 2 }),
      number: fc.integer({ min: 1, max: 6 }),
      person: fc.constantFrom(JANE, JANE, JANE, { ...JANE, PatientName: 'POE^JANE' }, RICHARD, {
        ...NAMELESS,
        PatientID: '',
      }),
      more: fc.constantFrom(
        {},
        { IssuerOfPatientID: 'GEN' },
        { StudyDescription: 'HEAD' },
        { StudyDescription: 'NECK', PatientWeight: 70 },
      ),
      ordered: fc.boolean(),
    },
    10,
  ),
  step('register', { as: fc.constantFrom('jane', 'jane', 'married', 'richard') }, 3),
  step('order', { control: fc.constantFrom('NW', 'NW', 'CA') }, 2),
  step('decide', { verb: fc.constantFrom('release', 'reassign', 'dismiss') }, 4),
  step(
    'change',
    { verb: fc.constantFrom('edit', 'move', 'split', 'reject', 'delete', 'legal-hold') },
    5,
  ),
  step(
    'note',
    { title: fc.constantFrom(QUALITY, SAFETY, EXPIRED), number: fc.integer({ min: 1, max: 3 }) },
    2,
  ),
  step('undo', {}, 3),
  ...['merge', 'unmerge', 'wrongEntry', 'deny'].map((kind) => step(kind)),
);

/** A generated message may well be refused, which is part of the history. */
async function tell(text) {
  const client = new MllpClient(site.endpoints.hl7);
  await client.send(Buffer.from(text));
  await client.close();
}

/** So that most changes find something to change. */
const lastScanned = new Map();

async function play(history, { kind, who, study: named, ...step }) {
  if (kind === 'image') lastScanned.set(history, named);
  const study = (['change', 'undo', 'decide'].includes(kind) && lastScanned.get(history)) || named;
  const [id, other] = [who, who === 'A' ? 'B' : 'A'].map((letter) => `H${history}${letter}`);
  const StudyInstanceUID = `2.25.${history + 1}.${study}`;
  const SeriesInstanceUID = `${StudyInstanceUID}.${step.series ?? 1}`;
  const accession = `H${history}N${study}`;
  const own = { PatientID: id, StudyInstanceUID, SeriesInstanceUID };
  const pids = { jane: jane(id), married: jane(id, { 5: 'POE^JANE' }), richard: richard(id) };
  const actions = {
    image: () =>
      send(site, [
        image(
          {
            ...own,
            ...step.person,
            ...step.more,
            SOPInstanceUID: `${SeriesInstanceUID}.${step.number}`,
            AccessionNumber: step.ordered ? accession : '',
          },
          4,
        ),
      ]),
    register: () => tell(adt('A08', pids[step.as])),
    order: () =>
      tell(
        orm(jane(id), `${step.control}|${accession}`, { 18: accession }, `ZDS|${StudyInstanceUID}`),
      ),
    merge: () => tell(adt('A40', jane(id), `MRG|${other}`)),
    unmerge: () =>
      site.fetch(
        `/messaging/v1/patients/${patientId(id)}/unmerge`,
        post({ comment: 'two people' }),
      ),
    wrongEntry: () => discontinueAsWrongEntry(site, { ...own, ...JANE, IssuerOfPatientID: 'GEN' }),
    deny: () =>
      study === 1 &&
      fhir.put(denial({ resourceType: 'Patient', id: patientId(id) })).catch(() => {}),
    change() {
      const series = { seriesInstanceUids: [SeriesInstanceUID] };
      const [path, body] = {
        edit: ['edit', { set: { StudyDescription: `OF ${id}` } }],
        move: ['move', { to: { patient: { id: other, name: JANE.PatientName } } }],
        split: ['move', { ...series, to: {} }],
        reject: ['reject', { ...series, title: 'quality' }],
      }[step.verb] ?? [step.verb, {}];
      return site.fetch(
        `${CHANGES}/${path}`,
        post({ ...body, studyInstanceUid: StudyInstanceUID, reason: 'a history' }),
      );
    },
    note() {
      const named = [0, 3].map((more) =>
        image({ ...own, ...JANE, SOPInstanceUID: `${SeriesInstanceUID}.${step.number + more}` }, 4),
      );
      return send(site, [selection(step.title, named)], { sopClass: KEY_OBJECTS });
    },
    async undo() {
      const { changes } = await site.json(`${CHANGES}?studyInstanceUid=${StudyInstanceUID}`);
      const standing = changes.filter(({ undone }) => !undone).at(who === 'A' ? 0 : -1);
      if (standing)
        await site.fetch(`${CHANGES}/${standing.id}/undo`, post({ reason: 'a history' }));
    },
    async decide() {
      const [found] = await cases(site, own);
      const body = step.verb === 'reassign' ? { patient: { id, name: JANE.PatientName } } : {};
      if (found) await site.fetch(`/archive/v1/quarantine/${found.id}/${step.verb}`, post(body));
    },
  };
  await actions[kind]();
}

const quiet = () =>
  waitFor('the site to have nothing left to do', async () => {
    const work = await site.database('storescp').query(sql`
      SELECT FROM gantry_hl7_gateway.outbox UNION ALL SELECT FROM gantry_mwl_scp.outbox
      UNION ALL SELECT FROM gantry_fhir_api.outbox UNION ALL SELECT FROM outbox
      UNION ALL SELECT FROM gantry_events.log, gantry_events.consumers c
        WHERE c.name = 'storescp' AND log.position > c.position AND type LIKE '%Changed' AND type <> 'FeedResourceChanged'
      UNION ALL SELECT FROM jobs WHERE kind NOT IN ('scrub', 'upgrade', 'empty-bin')`);
    return work.length === 0;
  });

/** Every answer, but for the address of the site, the time of a correction and the number of a case. */
async function answers() {
  await quiet();
  const sorted = (items = []) =>
    items
      .map((item) => JSON.stringify(item).replaceAll(site.endpoints.http, ''))
      .sort()
      .map((text) => JSON.parse(text));
  const search = async (level) =>
    sorted(await site.json(`/dicomweb/${level}?includefield=all&limit=1000`));
  const [studies, series, instances] = await Promise.all(
    ['studies', 'series', 'instances'].map(search),
  );
  const metadata = await Promise.all(
    studies.map(async (one) => sorted(await site.json(`${one['00081190'].Value[0]}/metadata`))),
  );
  const files = [];
  for (const instance of instances) {
    const file = await retrieve(site, instance['00080018'].Value[0]);
    const former = file.item(Tag.OriginalAttributesSequence)?.items(Tag.ModifiedAttributesSequence);
    const signed = [Tag.MACParametersSequence, Tag.DigitalSignaturesSequence].every((tag) =>
      file.delete(tag),
    );
    files.push([signed, toDicomJson(file.set(Tag.OriginalAttributesSequence, former))]);
  }
  const held = [];
  for (const dismissed of [false, true]) {
    const { cases: all } = await site.json(
      `/archive/v1/quarantine?limit=1000&dismissed=${dismissed}`,
    );
    held.push(sorted(all.map(({ id: _id, receivedAt: _at, ...found }) => found)));
  }
  const keys = {
    QueryRetrieveLevel: 'PATIENT',
    PatientID: '',
    IssuerOfPatientID: '',
    PatientName: '',
    PatientBirthDate: '',
    NumberOfPatientRelatedInstances: null,
  };
  const responses = await ask(site, 'find', keys, {
    sopClass: SopClass.PatientRootQueryRetrieveInformationModelFind,
  });
  const patients = responses
    .flatMap(({ dataSet }) => (dataSet ? stringifyDicomJson(toDicomJson(dataSet)) : []))
    .sort();
  const { changes } = await site.json(`${CHANGES}?limit=1000`);
  return { changes, held, patients, studies, series, instances, metadata, files };
}

it('answers every query as before, over generated histories', { timeout: 900_000 }, async () => {
  const seed = Number(process.env.GANTRY_TEST_SEED ?? 14);
  const histories = fc.sample(fc.array(steps, { minLength: 10, maxLength: 20, size: 'max' }), {
    seed,
    numRuns: HISTORIES,
  });
  // A5: an image that only its order gives a patient, and a slip that only the registration excuses.
  const nameless = await store('', NAMELESS);
  await hl7(
    orm(jane('EMERG'), 'NW|E1', { 18: 'E1' }, `ZDS|${nameless.string(Tag.StudyInstanceUID)}`),
    adt('A04', jane('REG')),
  );
  await filed(nameless, 'EMERG', 'DOE^JANE');
  const slip = await store('REG', JANE, { PatientName: 'DOE^J', IssuerOfPatientID: 'GEN' });
  await filed(slip, 'REG', 'DOE^JANE');
  await store('REG', JANE);
  for (let turn = 0; turn < 20; turn++) {
    if (turn === 8) await site.configure(manifests('South'));
    for (const [history, own] of histories.entries()) if (own[turn]) await play(history, own[turn]);
  }
  const before = await answers();
  const tried = [before.instances, before.changes.filter(({ undone }) => undone), ...before.held];
  expect(tried.map(({ length }) => length > 1)).toEqual([true, true, true, true]);

  await site.configure(manifests('East'));
  await loseDatabase(site);
  expect(await gantry(['archive', 'reindex', '--data', site.data])).toMatchObject({ code: 0 });
  const after = await answers();
  for (const [name, answer] of Object.entries(before))
    expect.soft(after[name], name).toEqual(answer);

  // A4: the feed, whose versions have started over, still reaches the images.
  await hl7(
    adt('A08', jane('REG', { 5: 'POE^JANE' })),
    adt('A40', jane('REG', { 5: 'POE^JANE' }), 'MRG|EMERG'),
  );
  await filed(slip, 'REG', 'POE^JANE');
  await filed(nameless, 'REG', 'POE^JANE');
});
