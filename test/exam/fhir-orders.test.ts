import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { denial, patient, ref } from '../fhir/client.ts';
import { newId } from '../ingest/images.ts';
import { startSite, type TestSite } from '../support/index.ts';
import {
  ABSENT,
  DENIED,
  department,
  eventually,
  idOf,
  person,
  pidOf,
  SEEN,
  studyPath,
} from './department.ts';

let site: TestSite;
const { fhir, hl7, pick, examine, view, shows, asPatient, filedAs } = department(() => site);

beforeAll(async () => {
  const storage = { seriesStoredDelaySeconds: 0 };
  site = await startSite({ spec: { issuerOfPatientId: 'GENERAL', storage } });
});
afterAll(() => site?.stop());

describe.concurrent('an order over FHIR', () => {
  const imaging = (subject, number = newId()) => ({
    resourceType: 'ServiceRequest',
    identifier: [{ type: { coding: [{ code: 'ACSN' }] }, value: number }],
    status: 'active',
    intent: 'order',
    category: [{ text: 'Imaging' }],
    code: { concept: { text: 'CT Head' } },
    subject: ref(subject),
  });
  const numbered = (more = {}) => patient({ identifier: [{ value: newId(), ...more }] });

  async function perform(subject) {
    const request = await fhir.create(imaging(subject));
    const exam = await pick({ AccessionNumber: request.identifier[0].value });
    await exam.start();
    await exam.end([await exam.acquire()]);
    const study = await fhir.eventually(studyPath(exam.uid));
    expect(study).toMatchObject({ subject: ref(subject), basedOn: [ref(request)] });
    await fhir.eventually(ref(request).reference, ({ status }) => status === 'completed');
    return exam;
  }

  it.each([
    ['a posted Patient', () => fhir.create(numbered({ system: 'https://example.org/mrn' }))],
    ['a Patient without an identifier', () => fhir.create(patient())],
    ["a Patient under the client's id", () => fhir.put(numbered())],
  ])('for %s ends as a study that follows its token, name and Consent', async (_, register) => {
    const subject = await register();
    const { uid } = await perform(subject);
    await shows(uid, SEEN, await asPatient(subject.id));
    expect(await view(uid, await asPatient('someone-else'))).toEqual(ABSENT);

    await fhir.put({ ...subject, name: [{ family: 'TEST', given: ['RENAMED'] }] });
    await eventually(async () => {
      const [match] = await site.json(`/dicomweb/studies?StudyInstanceUID=${uid}`);
      expect(match['00100010'].Value).toEqual([{ Alphabetic: 'TEST^RENAMED' }]);
    });
    const renumbered = { ...subject, identifier: [{ value: newId() }] };
    expect((await fhir.send('PUT', ref(subject).reference, renumbered)).status).toBe(422);
    await fhir.create(denial(subject));
    await shows(uid, DENIED);
  });

  it('never goes to the patient whose number is the id of its Patient', async () => {
    const stranger = person('TEST^STRANGER', '19550505');
    const theirs = await examine(stranger);
    const exam = await perform(await fhir.put(patient({ id: stranger.id })));
    expect(exam.series.PatientName).toBe('TEST^ALPHA');
    expect(await view(exam.uid, await asPatient(idOf(theirs.study.subject)))).toEqual(ABSENT);
  });

  it("is refused for a Patient who has another's number", async () => {
    const first = await fhir.create(numbered());
    const second = await fhir.create(patient({ identifier: first.identifier }));
    const { status, text } = await fhir.send('POST', 'ServiceRequest', imaging(second));
    expect([status, text]).toEqual([422, expect.stringContaining(ref(first).reference)]);
  });

  it('takes the name from HL7 once the feed has spoken of its Patient', async () => {
    const subject = await fhir.put(numbered());
    const { uid } = await perform(subject);
    const registered = { ...person('TEST^GAMMA'), id: subject.identifier[0].value };
    await hl7('ADT^A04', pidOf(registered));
    expect(await filedAs(uid, registered)).toEqual(ref(subject));
    expect(await view(uid, await asPatient(subject.id))).toEqual(SEEN);
    expect((await fhir.send('DELETE', ref(subject).reference)).status).toBe(409);
  });
});
