import { Tag } from '@gantry/dicom';
import { describe, expect, it } from 'vitest';
import { adt } from '../../services/hl7-gateway/src/testing/messages.ts';
import { jane, line, orm, oru, richard } from '../../services/hl7-gateway/src/testing/people.ts';
import { eventually, studyPath } from '../exam/department.ts';
import { auditedFor } from '../ingest/events.ts';
import { newId, retrieve, uidOf } from '../ingest/images.ts';
import { waitFor } from '../support/index.ts';
import { Ward } from '../worklist/support.ts';
import { JANE, NAMELESS, patientId, RICHARD, seriesOf, studyOf, useHospital } from './hospital.ts';

const { site, fhir, hl7, store, casesOf, held, filed, decide, studies } = useHospital();

describe.concurrent.each(['after', 'before'])(
  'an image that comes %s the feed has spoken',
  (when) => {
    async function play(id: string, texts: string[], ...attributes: object[]) {
      if (when === 'after') await hl7(...texts);
      const sent = await store(id, ...attributes);
      if (when === 'before') await hl7(...texts);
      return sent;
    }

    it.each([
      ['another person, with the issuer', { ...RICHARD, IssuerOfPatientID: 'GEN' }],
      ['another person, with no birth date', { ...RICHARD, PatientBirthDate: '' }],
      ['a relative', { ...RICHARD, PatientName: 'DOE^JOHN' }],
      ['a twin', { ...JANE, PatientName: 'DOE^JOAN' }],
      ['a namesake', { ...JANE, PatientBirthDate: '19811111' }],
    ])('is held if it shows %s', async (_who, attributes) => {
      const id = newId();
      expect(await held(await play(id, [adt('A04', jane(id))], attributes))).toMatchObject({
        reason: 'patient-conflict',
      });
    });

    it.each(['SORENSEN^JANE^MARIE', 'Soerensen^J.', 'SØRENSEN^JANE', ''])(
      'is filed if it says %j',
      async (PatientName) => {
        const [id, name] = [newId(), 'SØRENSEN^JANE^MARIE'];
        await filed(
          await play(id, [adt('A04', jane(id, { 5: name }))], JANE, { PatientName }),
          id,
          name,
        );
      },
    );

    it("is held if it shows another person in a patient's order", async () => {
      const [id, AccessionNumber] = [newId(), newId()];
      await held(
        await play(id, [orm(jane(id), `NW|${id}`, { 18: AccessionNumber })], RICHARD, {
          IssuerOfPatientID: 'GEN',
          AccessionNumber,
        }),
      );
    });

    it('goes to the survivor under a retired ID, unless it shows another person', async () => {
      const [hers, his, id] = [newId(), newId(), newId()];
      await held(await play(his, [adt('A40', jane(id), `MRG|${his}`)], RICHARD));
      await filed(await play(hers, [adt('A40', jane(id), `MRG|${hers}`)], JANE), id, 'DOE^JANE');
    });

    it('is of the issuer that its universal ID names', async () => {
      const id = newId();
      const issuedBy = (UniversalEntityID) => ({
        IssuerOfPatientIDQualifiersSequence: [{ UniversalEntityID, UniversalEntityIDType: 'ISO' }],
      });
      const foreign = await play(
        id,
        [adt('A04', jane(`${id}^^^GEN&2.999.1&ISO`))],
        NAMELESS,
        issuedBy('2.999.2'),
      );
      await filed(await store(id, NAMELESS, issuedBy('2.999.1')), id, 'DOE^JANE');
      await filed(foreign, id, '', '2.999.2');
    });

    it("is no link for another patient's report", async () => {
      const [id, other, AccessionNumber, StudyInstanceUID] = [
        newId(),
        newId(),
        newId(),
        `2.25.${Date.now()}${when.length}`,
      ];
      const reports = [
        oru(richard(other), { 3: `${other}A` }, line('His.'), `ZDS|${StudyInstanceUID}`),
        oru(richard(other), { 3: `${other}B`, 18: AccessionNumber }, line('His.')),
      ];
      await play(id, reports, JANE, { StudyInstanceUID, AccessionNumber });
      await eventually(async () => {
        const found = await fhir.all(
          `DiagnosticReport?patient=${patientId(other)}&_tag=urn:gantry:conflict|other-patients-study`,
        );
        expect(found.map(({ study }) => study)).toEqual([undefined, undefined]);
      });
      expect(await fhir.all(`DiagnosticReport?identifier=${AccessionNumber}`)).toEqual([]);
    });
  },
);

describe.concurrent('an ID that only images know', () => {
  it.each([{}, { IssuerOfPatientID: 'CLINIC' }])(
    'is of the first person whom they show, with %j',
    async (issuer) => {
      const id = newId();
      await store(id, NAMELESS, issuer);
      const [hers, his] = [await store(id, JANE, issuer), await store(id, RICHARD, issuer)];
      await held(his);
      await filed(hers, id, 'DOE^JANE', issuer.IssuerOfPatientID);
      expect(await studies(`PatientID=${id}&PatientName=DOE^JANE`)).toHaveLength(2);
      await fhir.eventually(
        `Patient/${patientId(id, issuer.IssuerOfPatientID)}`,
        ({ name }) => name?.[0].family === 'DOE',
      );

      await hl7(adt('A04', richard(`${id}^^^${issuer.IssuerOfPatientID ?? ''}`)));
      await held(hers);
      await filed(his, id, 'ROE^RICHARD', issuer.IssuerOfPatientID);
    },
  );

  it.each(['release', 'reassign'])(
    'has later images of a series follow the decision to %s it',
    async (action) => {
      const [id, other] = [newId(), newId()];
      await store(id, JANE);
      const first = await store(id, RICHARD);
      await decide(
        `/archive/v1/quarantine/${(await held(first)).id}/${action}`,
        action === 'reassign' ? { patient: { id: other, name: 'ROE^RICHARD' } } : {},
      );
      const next = await store(id, RICHARD, seriesOf(first));
      await filed(next, action === 'reassign' ? other : id, 'ROE^RICHARD');
      await waitFor('the audit event', async () =>
        (await auditedFor(site(), uidOf(next))).some(({ kind }) => kind === 'instances-corrected'),
      );
      await held(await store(id, RICHARD, seriesOf(first), { PatientName: 'POE^PAUL' }));
    },
  );
});

describe.concurrent('a later image of a study', () => {
  it('fills what was empty, and empties nothing', async () => {
    const [id, AccessionNumber] = [newId(), newId()];
    await hl7(orm(jane(id), `NW|${id}`, { 18: AccessionNumber }));
    const { StudyInstanceUID } = seriesOf(await store(id, JANE));
    await store(id, JANE, { StudyInstanceUID, AccessionNumber, StudyDescription: 'CT HEAD' });
    await store(id, JANE, { StudyInstanceUID });
    expect(await studies(`AccessionNumber=${AccessionNumber}&StudyDescription=CT HEAD`)).toEqual([
      StudyInstanceUID,
    ]);
    await fhir.eventually(
      studyPath(StudyInstanceUID),
      ({ identifier, basedOn }) => identifier[1]?.value === AccessionNumber && basedOn,
    );
  });

  it("is held if its accession number is another patient's", async () => {
    const [id, AccessionNumber] = [newId(), newId()];
    await hl7(orm(richard(newId()), `NW|${id}`, { 18: AccessionNumber }));
    const first = await store(id, JANE);
    expect(
      await held(await store(id, JANE, { StudyInstanceUID: studyOf(first), AccessionNumber })),
    ).toMatchObject({ reason: 'order-conflict' });
    await filed(first, id, 'DOE^JANE');
    expect(await casesOf(first)).toEqual([]);
  });
});

describe.concurrent('a search', () => {
  const worklist = async (keys) =>
    (
      await new Ward(site()).find({
        SpecificCharacterSet: 'ISO_IR 192',
        AccessionNumber: '',
        ...keys,
      })
    ).items;

  it.each([
    ['weiss', 'Weiß'],
    ['yildiz', 'Yıldız'],
    ['ヤマダ', 'ﾔﾏﾀﾞ'],
    ['sorensen', 'Sørensen'],
    ['lukasz', 'ŁUKASZ'],
  ])('for %s finds %s on the worklist, in the archive and in FHIR', async (typed, family) => {
    const id = newId();
    await hl7(orm(jane(id, { 5: `${family}^JANE` }), `NW|${id}`));
    await filed(await store(id, JANE, { PatientName: `${family}^JANE` }), id, `${family}^JANE`);
    await eventually(async () =>
      expect(await worklist({ PatientID: id, PatientName: `${typed}^*` })).toHaveLength(1),
    );
    expect(await studies(`PatientID=${id}&PatientName=${typed}^*`)).toHaveLength(1);
    expect(await fhir.ids(`Patient?identifier=${id}&family=${typed}`)).toEqual([patientId(id)]);
  });

  it("for a patient's other ID finds them everywhere", async () => {
    const [id, west] = [newId(), newId()];
    await hl7(orm(jane(`${west}^^^WEST^MR~${id}^^^GEN^MR`), `NW|${id}`));
    const sent = await store(west, JANE, { IssuerOfPatientID: 'WEST' });
    await filed(sent, id, 'DOE^JANE');
    await eventually(async () =>
      expect(
        (await worklist({ PatientID: west, IssuerOfPatientID: 'WEST' })).map((item) =>
          item.text(Tag.PatientID),
        ),
      ).toEqual([id]),
    );
    expect(await studies(`PatientID=${west}&IssuerOfPatientID=WEST`)).toEqual([studyOf(sent)]);
    expect(await fhir.ids(`Patient?identifier=${west}`)).toEqual([patientId(id)]);
    expect((await retrieve(site(), sent)).text(Tag.PatientID)).toBe(id);
  });
});

it('has parked no event', async () => {
  expect(await site().metrics()).not.toMatch(/^gantry_parked_events\S* [1-9]/m);
});
