import { DataSet, generateUid, SopClass } from '@gantry/dicom';
import { MllpClient } from '@gantry/hl7';
import { FeedResourceChanged } from '@gantry/proto';
import {
  ctImage,
  orderMessage,
  patientAttributes,
  type SyntheticExam,
} from '../../cli/src/demo/synthetic.ts';
import { send } from '../ingest/images.ts';
import { freePort, type SiteClient, waitFor } from '../support/index.ts';

/** A site that knows one scanner, and forwards to a PACS and a RIS that are both down. */
export async function eventfulSite() {
  const nobody = { host: '127.0.0.1', port: await freePort() };
  return {
    spec: {
      unknownCallers: 'Reject',
      forwarding: [{ name: 'pacs', destination: 'PACS', maxAttempts: 1 }],
      hl7: { routes: [{ name: 'ris', address: nobody, examStatus: true }] },
    },
    devices: {
      'ct-1': {
        aeTitle: 'DEMO_CT',
        modalities: ['CT'],
        allow: ['Worklist', 'MPPS', 'Store', 'Commit', 'Query', 'Retrieve'],
      },
      pacs: { aeTitle: 'PACS', address: nobody },
    },
  };
}

export function structuredReport(exam: SyntheticExam, text: string): DataSet {
  const code = (CodeValue: string, CodeMeaning: string) => [
    { CodeValue, CodingSchemeDesignator: 'DCM', CodeMeaning },
  ];
  return DataSet.of({
    ...patientAttributes(exam),
    SOPClassUID: SopClass.BasicTextSRStorage,
    SOPInstanceUID: generateUid(),
    StudyInstanceUID: exam.studyInstanceUid,
    SeriesInstanceUID: generateUid(),
    AccessionNumber: exam.accessionNumber,
    Modality: 'SR',
    SeriesNumber: 2,
    CompletionFlag: 'COMPLETE',
    VerificationFlag: 'UNVERIFIED',
    ValueType: 'CONTAINER',
    ContinuityOfContent: 'SEPARATE',
    ConceptNameCodeSequence: code('126000', 'Imaging Measurement Report'),
    ContentSequence: [
      {
        RelationshipType: 'CONTAINS',
        ValueType: 'TEXT',
        ConceptNameCodeSequence: code('121071', 'Finding'),
        TextValue: text,
      },
    ],
  });
}

/** After the exam: a bad message, a stranger, an image of someone else, and an event to park. */
export async function causeTrouble(site: SiteClient, exam: SyntheticExam): Promise<void> {
  const ris = new MllpClient(site.endpoints.hl7);
  const badOrder = orderMessage({ ...exam, accessionNumber: `${exam.patientId}-much-too-long` });
  if ((await ris.send(badOrder).finally(() => ris.close())).accepted) {
    throw new Error('an overlong accession number was accepted');
  }
  await send(site, [ctImage(exam, 1, 8)], { from: 'NEW_MR' }).catch(() => {});
  const other = { ...exam, patientId: `${exam.patientId}X`, seriesInstanceUid: generateUid() };
  await send(site, [ctImage(other, 1, 8)], { from: exam.stationAeTitle });
  const json = `{"name": ${exam.familyName} ${exam.patientId}`;
  const unreadable = FeedResourceChanged.create({
    resourceType: 'Patient',
    id: 'x',
    version: 1,
    json,
  });
  await site
    .database('hl7-gateway')
    .transaction(async (transaction) => transaction.publish('FeedResourceChanged', '', unreadable));

  const some = (path: string, list: string) =>
    waitFor(path, async () => (await site.json(path))[list].length > 0);
  await some('/archive/v1/quarantine', 'cases');
  await some('/v1/operations/parked-events', 'events');
  await some('/archive/v1/forwards?state=failed', 'forwards');
  await some('/v1/operations/device-history?aeTitle=NEW_MR', 'refusals');
}
