// Delivers a week to a running site through its ports, and reads it back from every interface.
import { type DataSet, readDicom, Tag } from '@gantry/dicom';
import { imagingStudyResourceId } from '@gantry/runtime';
import { expect } from 'vitest';
import { fhirClient } from '../fhir/client.ts';
import { ask } from '../retrieve/receiver.ts';
import { type TestSite, waitFor } from '../support/index.ts';
import { inStep, stepOf, Ward } from '../worklist/support.ts';
import { runModel } from './model.ts';
import { PATIENCE_MS, perform, studiesMovedTo } from './perform.ts';
import { randomFrom } from './stories.ts';
import { type Chart, endState, faultsOf, isTheirs, type Shown } from './verdict.ts';
import type { Week } from './week.ts';

const chartIn = (dataSet: DataSet): Chart => {
  const [id, issuer, name, born] = [
    Tag.PatientID,
    Tag.IssuerOfPatientID,
    Tag.PatientName,
    Tag.PatientBirthDate,
  ].map((tag) => dataSet.text(tag) ?? '');
  return { id, issuer, name, born };
};
const PATIENT_KEYS = {
  PatientID: '',
  IssuerOfPatientID: '',
  PatientName: '',
  PatientBirthDate: '',
  SpecificCharacterSet: 'ISO_IR 192',
};

/** Throws unless the worklist, C-FIND, QIDO-RS, WADO-RS, FHIR and the portal all say the same. */
async function observe(site: TestSite, week: Week): Promise<Shown> {
  const fhir = fhirClient(() => site);
  const shown: Shown = { images: new Map(), orders: new Map(), reports: new Map() };
  const add = (map, key, value) => map.set(key, [...(map.get(key) ?? []), value]);
  const patients = new Map();
  const patientAt = async ({ reference }) => {
    patients.set(reference, patients.get(reference) ?? (await fhir.read(reference)));
    const {
      identifier = [],
      name: [{ family, given }],
      birthDate = '',
      link,
    } = patients.get(reference);
    expect(link?.map(({ type }) => type) ?? []).not.toContain('replaced-by');
    return {
      id: identifier[0]?.value,
      name: [family, ...given].join('^'),
      born: birthDate.replaceAll('-', ''),
    };
  };
  /** A stand-in has no identifier in FHIR. */
  const agrees = async (subject, { id, issuer, name, born }: Chart) =>
    expect(await patientAt(subject)).toEqual({
      id: issuer.startsWith('GANTRY-SET-ASIDE') ? undefined : id,
      name,
      born,
    });

  const accessions = `A${week.tag}X*`;
  const keys = {
    ...PATIENT_KEYS,
    AccessionNumber: accessions,
    ...inStep({ ScheduledProcedureStepDescription: '', ScheduledProcedureStepStatus: '*E*' }),
  };
  const subjects = new Map<string, Chart>();
  for (const item of (await new Ward(site).find(keys)).items) {
    const [accession, chart] = [item.text(Tag.AccessionNumber), chartIn(item)];
    const procedure = stepOf(item).text(Tag.ScheduledProcedureStepDescription);
    add(shown.orders, accession, { chart, procedure });
    const [request, ...others] = await fhir.all(`ServiceRequest?identifier=${accession}`);
    expect([request.code.concept.text, others]).toEqual([procedure, []]);
    await agrees(request.subject, chart);
    subjects.set(request.subject.reference, chart);
  }
  const uids = new Map(
    week.exams.map(({ studyUid }) => [
      `ImagingStudy/${imagingStudyResourceId(studyUid)}`,
      studyUid,
    ]),
  );
  for (const { accession } of week.exams) {
    for (const { subject, conclusion, study = [] } of await fhir.all(
      `DiagnosticReport?identifier=${accession}`,
    )) {
      const studies = study.map(({ reference }) => uids.get(reference));
      add(shown.reports, accession, {
        chart: subjects.get(subject.reference) ?? (await patientAt(subject)),
        conclusion,
        studies,
      });
    }
  }

  const humans = new Map(
    week.pictures.map(({ attributes, human }) => [attributes.SOPInstanceUID, human]),
  );
  const studyUids = [
    ...new Set(
      week.pictures.flatMap((one) => [
        one.attributes.StudyInstanceUID,
        ...(studiesMovedTo.get(one) ?? []),
      ]),
    ),
  ];
  const found = (await ask(site, 'find', { ...PATIENT_KEYS, StudyInstanceUID: studyUids })).flatMap(
    ({ dataSet }) => dataSet ?? [],
  );
  const owners = new Map<string, Set<string>>();
  for (const uid of studyUids) {
    const listed = (await site.json(`/dicomweb/instances?StudyInstanceUID=${uid}`)) ?? [];
    const study = await fhir.get(`ImagingStudy/${imagingStudyResourceId(uid)}`);
    const inFhir =
      study.body.series?.flatMap(({ instance }) => instance.map((one) => one.uid)) ?? [];
    expect(inFhir.sort()).toEqual(listed.map((json) => json['00080018'].Value[0]).sort());
    const match = found.find((dataSet) => dataSet.text(Tag.StudyInstanceUID) === uid);
    expect(Boolean(match)).toBe(listed.length > 0);
    for (const json of listed) {
      const [series, instance] = [json['0020000E'].Value[0], json['00080018'].Value[0]];
      const response = await site.fetch(
        `/dicomweb/studies/${uid}/series/${series}/instances/${instance}`,
        { headers: { accept: 'application/dicom' } },
      );
      const { dataSet } = readDicom(Buffer.from(await response.arrayBuffer()));
      const chart = chartIn(dataSet);
      expect(dataSet.bytes(Tag.PixelData)[0]).toBe(humans.get(instance).number);
      expect([
        chartIn(match),
        json['00100020'].Value[0],
        json['00100010'].Value[0].Alphabetic,
      ]).toEqual([chart, chart.id, chart.name]);
      await agrees(study.body.subject, chart);
      shown.images.set(instance, chart);
      const { reference } = study.body.subject;
      owners.set(reference, (owners.get(reference) ?? new Set()).add(instance));
    }
  }
  for (const [reference, instances] of owners) {
    const token = await site.token('patient/*.read', { patient: reference.split('/')[1] });
    const studies = await fhir.all('/portal/v1/me/imaging-studies', { token });
    const inPortal = studies.flatMap(({ series = [] }) =>
      series.flatMap(({ instance }) => instance.map(({ uid }) => uid)),
    );
    expect(new Set(inPortal)).toEqual(instances);
    const me = await patientAt({ reference });
    expect(inPortal.filter((uid) => !isTheirs(humans.get(uid), me))).toEqual([]);
  }
  return shown;
}

/** Delivers one interleaving of the week. `between` runs after each step. */
export async function deliver(site: TestSite, week: Week, between = async () => {}) {
  for (const step of week.interleaved(randomFrom(week.tag))) {
    await waitFor(
      `the site to accept ${JSON.stringify(step.text ?? step.kind)}`,
      () => perform(site, step),
      PATIENCE_MS,
    );
    await between();
  }
  return week;
}

/** Waits until the site shows the week as the model does, which has had it in another order. */
export async function expectRight(site: TestSite, week: Week): Promise<void> {
  const random = randomFrom(0);
  const modelled = endState(week, await runModel(week, week.interleaved(random), random));
  const check = async () => {
    const shown = await observe(site, week);
    expect(faultsOf(week, shown)).toEqual([]);
    expect(endState(week, shown)).toEqual(modelled);
    const { cases } = await site.json('/archive/v1/quarantine?limit=1000');
    const hidden = cases.filter(
      ({ studyInstanceUid, visible }) =>
        !visible && studyInstanceUid.startsWith(`2.25.${week.tag}.`),
    );
    expect(hidden.reduce((sum, { instances }) => sum + instances, 0)).toBe(
      week.pictures.filter(({ isGone }) => !isGone).length - shown.images.size,
    );
    return true;
  };
  await waitFor('the site to settle', check, PATIENCE_MS).catch((error) =>
    Promise.reject(error.cause ?? error),
  );
}
