// One step of a week, through a site's ports.
import { DataSet, writeDataSet } from '@gantry/dicom';
import { MllpClient } from '@gantry/hl7';
import { CHANGES, KEY_OBJECTS, SAFETY, selection } from '../changes/support.ts';
import { EXPLICIT, image, post, send } from '../ingest/images.ts';
import type { TestSite } from '../support/index.ts';
import { MPPS, Ward } from '../worklist/support.ts';
import { type Correction, numberOf, type Picture, type Step } from './week.ts';

export const PATIENCE_MS = 180_000;

async function discontinue(
  site: TestSite,
  { exam, label, seriesUid }: Extract<Step, { kind: 'wrong entry' }>,
) {
  const association = await new Ward(site).connect();
  const request = (values) => [
    association.context(MPPS),
    { sopInstanceUid: `${seriesUid}.1`, data: writeDataSet(DataSet.of(values), EXPLICIT) },
  ];
  try {
    const created = await association.nCreate(
      ...request({
        ...{
          PatientID: numberOf(label.id),
          Modality: 'CT',
          PerformedStationAETitle: 'CT01',
          PerformedProcedureStepID: '1',
        },
        ...{
          PerformedProcedureStepStartDate: '20260302',
          PerformedProcedureStepStartTime: '1000',
          PerformedProcedureStepStatus: 'IN PROGRESS',
        },
        ScheduledStepAttributesSequence: [
          { StudyInstanceUID: exam.studyUid, AccessionNumber: exam.accession },
        ],
      }),
    );
    const ended = await association.nSet(
      ...request({
        PerformedProcedureStepStatus: 'DISCONTINUED',
        PerformedProcedureStepDiscontinuationReasonCodeSequence: [
          { CodeValue: '110514', CodingSchemeDesignator: 'DCM', CodeMeaning: 'Wrong entry' },
        ],
        PerformedSeriesSequence: [{ SeriesInstanceUID: seriesUid }],
      }),
    );
    // A repeat finds the step created, or ended.
    return [0, 0x111].includes(created.status) && [0, 0x110].includes(ended.status);
  } finally {
    await association.release();
  }
}

export const studiesMovedTo = new WeakMap<Picture, string[]>();

const imageOf = ({ attributes, human }: Picture) =>
  image(
    {
      SpecificCharacterSet: 'ISO_IR 192',
      ...attributes,
      PixelData: Buffer.alloc(8 * 8 * 2, human.number),
    },
    8,
  );

/** An answer can be lost, so the list of changes says whether it is still to be asked for. */
async function correct(site: TestSite, { verb, pictures, to }: Correction, undo: boolean) {
  const studyInstanceUid = pictures[0].attributes.StudyInstanceUID;
  const reason = 'the proof';
  const [made] = (await site.json(`${CHANGES}?studyInstanceUid=${studyInstanceUid}&kind=${verb}`))
    .changes;
  const bodies = {
    edit: { set: { StudyDescription: 'EDITED' } },
    move: { to: { patient: to && { id: to.id, name: to.name, birthDate: to.born, sex: to.sex } } },
    reject: { title: 'patient-safety' },
  };
  if (!made)
    await site.json(`${CHANGES}/${verb}`, post({ studyInstanceUid, reason, ...bodies[verb] }));
  else if (undo && !made.undone) await site.json(`${CHANGES}/${made.id}/undo`, post({ reason }));
  if (made?.to)
    for (const picture of pictures) studiesMovedTo.set(picture, [made.to.studyInstanceUid]);
  return made?.state === (undo ? 'undone' : 'done');
}

/** Whether the site has accepted it. */
export async function perform(site: TestSite, step: Step): Promise<boolean> {
  if (step.kind === 'wrong entry') return discontinue(site, step);
  if (step.kind === 'image') return (await send(site, [imageOf(step.picture)]))[0] === 0;
  if ('correction' in step) return correct(site, step.correction, step.kind === 'undoing');
  if (step.kind === 'rejection note') {
    const { label, pictures, uid } = step;
    const note = selection(SAFETY, pictures.map(imageOf), {
      ...{ SpecificCharacterSet: 'ISO_IR 192', SOPInstanceUID: uid, SeriesInstanceUID: `${uid}.1` },
      ...{
        PatientID: label.id,
        PatientName: label.name,
        PatientBirthDate: label.born,
        PatientSex: label.sex,
      },
    });
    return (await send(site, [note], { sopClass: KEY_OBJECTS }))[0] === 0;
  }
  const client = new MllpClient(site.endpoints.hl7);
  const answer = await client.send(Buffer.from(step.text)).finally(() => client.close());
  if (!answer.accepted) throw new Error(`${answer.code} ${answer.text}`);
  return true;
}
