// What one service tells another, checked from outside: no event is injected, no table is read.
import {
  DataSet,
  generateUid,
  SopClass,
  Tag,
  WellKnownInstance,
  writeDataSet,
} from '@gantry/dicom';
import { connect } from '@gantry/dimse';
import { createAuthority, issueCertificate } from '@gantry/runtime/certificates';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startDestination } from '../../services/hl7-gateway/src/testing/gateway.ts';
import { segment } from '../../services/hl7-gateway/src/testing/messages.ts';
import { denial, ref } from '../fhir/client.ts';
import { cases, EXPLICIT, newId, newSeries, post } from '../ingest/images.ts';
import { startSite, type TestSite } from '../support/index.ts';
import { collect, stepOf, Ward } from '../worklist/support.ts';
import {
  ABSENT,
  DENIED,
  department,
  eventually,
  idOf,
  person,
  pidOf,
  referenceTo,
  SEEN,
  STATION,
  studyPath,
} from './department.ts';

let site: TestSite;
let ris: Awaited<ReturnType<typeof startDestination>>;
let ca: string;
const { fhir, hl7, order, worklist, store, pick, examine, view, shows, asPatient, filedAs } =
  department(() => site);

const risHears = (number: string, statuses: string[]) =>
  eventually(async () => {
    const told = ris.messages.flatMap((text) => text.match(`ORC\\|SC\\|${number}\\|.*`) ?? []);
    expect(told.map((line) => line.split('|')[5])).toEqual(statuses);
  });

beforeAll(async () => {
  ris = await startDestination();
  const authority = await createAuthority({ commonName: 'Test CA', days: 1 });
  const request = { commonName: 'gantry', days: 1, use: 'tls', hosts: ['127.0.0.1'] };
  const server = await issueCertificate(authority, request);
  ca = authority.certificate;
  site = await startSite({
    spec: {
      issuerOfPatientId: 'GENERAL',
      timeZone: 'Europe/Berlin',
      tls: { secretName: 'tls' },
      hl7: {
        mergeReversal: 'Swap',
        routes: [{ name: 'ris', address: ris.address, examStatus: true }],
      },
      storage: { seriesStoredDelaySeconds: 0 },
    },
    secrets: { tls: { 'tls.crt': server.certificate, 'tls.key': server.key } },
    devices: {
      ct: {
        aeTitle: STATION,
        modalities: ['CT'],
        characterSet: 'ISO_IR 100',
        storage: { commitmentReport: 'SameAssociationOnly' },
        worklist: { completeOnImages: false },
      },
    },
  });
});

afterAll(async () => {
  await site?.stop();
  ris?.stop();
});

describe.concurrent('an exam', () => {
  it('keeps its name, issuer and local time from order to report, and the RIS hears of it', async () => {
    const who = person('TEST-MÜLLER^RENÉE');
    const number = await order(who, '20300701080000+0000');
    const exam = await pick({ AccessionNumber: number });
    expect(exam.item.string(Tag.SpecificCharacterSet)).toBe('ISO_IR 100');
    expect(stepOf(exam.item).string(Tag.ScheduledProcedureStepStartTime)).toBe('100000');
    await exam.start();
    await risHears(number, ['IP']);
    await exam.end([await exam.acquire({ StudyDate: '20240701', StudyTime: '101500' })]);
    await risHears(number, ['IP', 'CM']);

    const study = await fhir.eventually(studyPath(exam.uid));
    expect(study.started).toBe('2024-07-01T10:15:00+02:00');
    await filedAs(exam.uid, who);
    await fhir.eventually(study.basedOn[0].reference, ({ status }) => status === 'completed');

    const request = segment('OBR', { 2: number, 4: 'CTHEAD^CT head^L', 25: 'F' });
    await hl7('ORU^R01', pidOf(who), request, 'OBX|1|TX|IMP||No finding||||||F');
    await eventually(async () =>
      expect(await fhir.all(`DiagnosticReport?subject=${study.subject.reference}`)).toMatchObject([
        { basedOn: study.basedOn, study: [ref(study)] },
      ]),
    );
  });

  it('on the wrong worklist entry is hidden, and its order is open again', async () => {
    const exam = await examine();
    await exam.start();
    await risHears(exam.number, ['IP']);
    const reason = { CodeValue: '110514', CodingSchemeDesignator: 'DCM', CodeMeaning: 'Wrong' };
    await exam.end([exam.first], 'DISCONTINUED', {
      PerformedProcedureStepDiscontinuationReasonCodeSequence: [reason],
    });
    await fhir.eventually(studyPath(exam.uid), ({ numberOfInstances }) => numberOfInstances === 0);
    await exam.acquire();
    expect(await view(exam.uid)).toEqual(ABSENT);
    expect(await cases(site, exam.series)).toMatchObject([{ reason: 'incorrect-worklist-entry' }]);
    expect(await worklist({ AccessionNumber: exam.number })).toHaveLength(1);
    await risHears(exam.number, ['IP', 'SC']);
  });

  it('that was discontinued is active again once it is rescheduled', async () => {
    const who = person();
    const exam = await examine(who);
    const hasStatus = (wanted: string) =>
      fhir.eventually(exam.study.basedOn[0].reference, ({ status }) => status === wanted);
    await exam.start();
    await exam.end([exam.first], 'DISCONTINUED');
    await hasStatus('revoked');
    const request = segment('OBR', { 2: exam.number, 4: 'CTHEAD^CT head^L', 24: 'CT' });
    await hl7('ORM^O01', pidOf(who), `ORC|XO|${exam.number}|||||^^^203007010800`, request);
    await hasStatus('active');
  });

  it('shows no quarantined image in FHIR until it is released', async () => {
    const exam = await examine();
    const doubtful = { ...exam.series, SeriesInstanceUID: generateUid(), PatientName: 'TEST^BETA' };
    await store(doubtful);
    await exam.acquire();
    const path = studyPath(exam.uid);
    const study = await fhir.eventually(path, ({ numberOfInstances }) => numberOfInstances > 1);
    expect(study.series).toMatchObject([{ uid: exam.series.SeriesInstanceUID }]);
    const [held] = await cases(site, doubtful);
    await site.json(`/archive/v1/quarantine/${held.id}/release`, post());
    const released = await fhir.eventually(path, ({ numberOfSeries }) => numberOfSeries === 2);
    expect(released).toMatchObject({ subject: study.subject, basedOn: study.basedOn });
  });

  it('is found over TLS, and its commitment shows in the archive', async () => {
    const exam = await examine();
    const tls = { port: site.endpoints.worklist.tlsPort, tls: { ca } };
    const secure = await new Ward(site).connect(STATION, tls);
    expect((await collect(secure, { AccessionNumber: exam.number })).items).toHaveLength(1);
    await secure.release();

    const sopClass = SopClass.StorageCommitmentPushModel;
    const association = await connect({
      ...site.endpoints.storage,
      callingAeTitle: STATION,
      calledAeTitle: 'GANTRY',
      contexts: [{ abstractSyntax: sopClass, transferSyntaxes: [EXPLICIT] }],
      handlers: { nEventReport: () => ({ status: 0 }) },
    });
    const asked = {
      TransactionUID: generateUid(),
      ReferencedSOPSequence: [referenceTo(exam.first)],
    };
    const answer = await association.nAction(association.context(sopClass), {
      sopInstanceUid: WellKnownInstance.StorageCommitmentPushModelInstance,
      actionTypeId: 1,
      data: writeDataSet(DataSet.of(asked), EXPLICIT),
    });
    expect(answer.status).toBe(0);
    await eventually(async () =>
      expect(await site.json(`/archive/v1/studies?accessionNumber=${exam.number}`)).toMatchObject({
        studies: [{ orderId: idOf(exam.study.basedOn[0]), series: [{ committed: 1 }] }],
      }),
    );
    await association.release();
  });
});

describe.concurrent('a patient', () => {
  /** An exam whose order is still on the worklist, and a check that all services say `who`. */
  async function withExam(original) {
    const { uid, number, study } = await examine(original);
    const firstToken = await asPatient(idOf(study.subject));
    return (who) =>
      eventually(async () => {
        const [item] = await worklist({ AccessionNumber: number });
        expect([item.text(Tag.PatientID), item.text(Tag.PatientName)]).toEqual([who.id, who.name]);
        const subject = await filedAs(uid, who);
        expect(await fhir.read(study.basedOn[0].reference)).toMatchObject({ subject });
        for (const token of [firstToken, await asPatient(idOf(subject))]) {
          expect(await view(uid, token)).toEqual(SEEN);
          await fhir.read(studyPath(uid), token);
        }
        const stored = `AuditEvent?patient=${idOf(subject)}&code=instances-stored`;
        expect((await fhir.all(stored))[0].patient).toEqual(subject);
      });
  }

  it('is the same everywhere after a rename and a change of ID', async () => {
    const original = person();
    const agree = await withExam(original);
    const renamed = { ...original, name: 'TEST^RENAMED' };
    await hl7('ADT^A08', pidOf(renamed));
    await agree(renamed);
    const renumbered = { ...renamed, id: newId() };
    await hl7('ADT^A47', pidOf(renumbered), `MRG|${original.id}`);
    await agree(renumbered);
  });

  it('is the same everywhere after a merge and its swap, late images included', async () => {
    const [first, second] = [person(), person('TEST^BETA', '19800202')];
    const agree = await withExam(first);
    await hl7('ADT^A40', pidOf(second), `MRG|${first.id}`);
    await agree(second);
    const late = newSeries({ PatientID: first.id });
    await store(late);
    await filedAs(late.StudyInstanceUID, second);

    await hl7('ADT^A40', pidOf(first), `MRG|${second.id}`);
    await agree(first);
    await filedAs(late.StudyInstanceUID, first);
  });

  it('whom only images have named is renamed in the archive over FHIR', async () => {
    const series = newSeries();
    await store(series);
    const { subject } = await fhir.eventually(studyPath(series.StudyInstanceUID));
    const name = [{ family: 'TEST', given: ['RENAMED'] }];
    await fhir.put({ ...(await fhir.read(subject.reference)), name });
    await filedAs(series.StudyInstanceUID, { id: series.PatientID, name: 'TEST^RENAMED' });
  });

  it('keeps a denying Consent through a merge, until it is withdrawn', async () => {
    const [retired, survivor] = [person(), person('TEST^BETA')];
    const { uid, study } = await examine(retired);
    const other = await examine(survivor);
    const consent = await fhir.create(denial({ resourceType: 'Patient', id: idOf(study.subject) }));
    await shows(uid, DENIED);
    expect(await view(uid, { headers: { 'x-break-the-glass-reason': 'Trauma' } })).toEqual(SEEN);
    expect(await view(other.uid)).toEqual(SEEN);

    await hl7('ADT^A40', pidOf(survivor), `MRG|${retired.id}`);
    const moved = await fhir.eventually(
      `Consent/${consent.id}`,
      ({ subject }) => subject.reference === other.study.subject.reference,
    );
    for (const one of [other.uid, uid]) await shows(one, DENIED);
    await fhir.put({ ...moved, status: 'inactive' });
    for (const one of [other.uid, uid]) await shows(one, SEEN);
  });
});

it('has parked no event', async () => {
  const counts = (await site.metrics()).match(/(?<=^gantry_parked_events\S* )\d+/gm);
  expect(new Set(counts)).toEqual(new Set(['0']));
});
