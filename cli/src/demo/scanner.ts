import {
  type Attributes,
  DataSet,
  generateUid,
  readDataSet,
  SopClass,
  Tag,
  TransferSyntax,
  writeDataSet,
} from '@gantry/dicom';
import { type Association, connect, formatStatus, type Response, statusKind } from '@gantry/dimse';
import { formatTimestamp } from '@gantry/hl7';
import type { Endpoints } from '../data-directory.ts';
import { patientAttributes, type SyntheticExam } from './synthetic.ts';

const SYNTAX = TransferSyntax.ExplicitVRLittleEndian;
const encode = (attributes: Attributes) => writeDataSet(DataSet.of(attributes), SYNTAX);

function check(operation: string, { status, errorComment = '' }: Response): void {
  if (statusKind(status) !== 'failure') return;
  throw new Error(`${operation} failed with ${formatStatus(status)} ${errorComment}`);
}

function now() {
  const timestamp = formatTimestamp(new Date());
  return { date: timestamp.slice(0, 8), time: timestamp.slice(8, 14) };
}

/** The scanner's side of an exam. */
export class Scanner {
  private readonly performedStepUid = generateUid();

  constructor(
    private readonly endpoints: Pick<Endpoints, 'worklist' | 'storage'>,
    private readonly exam: SyntheticExam,
  ) {}

  findOrder(): Promise<DataSet | undefined> {
    const sopClass = SopClass.ModalityWorklistInformationModelFind;
    const data = encode({ AccessionNumber: this.exam.accessionNumber, PatientName: null });
    return this.use('worklist', sopClass, async (association) => {
      let item: DataSet | undefined;
      for await (const response of association.find(association.context(sopClass), { data })) {
        check('C-FIND', response);
        if (response.data) item = readDataSet(response.data, SYNTAX);
      }
      return item;
    });
  }

  startStep(): Promise<void> {
    const { accessionNumber, studyInstanceUid, stationAeTitle } = this.exam;
    const { date, time } = now();
    return this.report('nCreate', {
      ...patientAttributes(this.exam),
      Modality: 'CT',
      PerformedStationAETitle: stationAeTitle,
      PerformedProcedureStepStartDate: date,
      PerformedProcedureStepStartTime: time,
      PerformedProcedureStepEndDate: null,
      PerformedProcedureStepEndTime: null,
      PerformedProcedureStepStatus: 'IN PROGRESS',
      PerformedProcedureStepID: accessionNumber,
      PerformedSeriesSequence: [],
      ScheduledStepAttributesSequence: [
        {
          StudyInstanceUID: studyInstanceUid,
          AccessionNumber: accessionNumber,
          ScheduledProcedureStepID: accessionNumber,
        },
      ],
    });
  }

  completeStep(images: readonly DataSet[]): Promise<void> {
    const { date, time } = now();
    const references = images.map((image) => ({
      ReferencedSOPClassUID: image.string(Tag.SOPClassUID),
      ReferencedSOPInstanceUID: image.string(Tag.SOPInstanceUID),
    }));
    return this.report('nSet', {
      PerformedProcedureStepEndDate: date,
      PerformedProcedureStepEndTime: time,
      PerformedProcedureStepStatus: 'COMPLETED',
      PerformedSeriesSequence: [
        {
          SeriesInstanceUID: this.exam.seriesInstanceUid,
          ProtocolName: 'Phantom',
          ReferencedImageSequence: references,
        },
      ],
    });
  }

  send(images: readonly DataSet[], onStored?: (sopInstanceUid: string) => void): Promise<void> {
    return this.use('storage', SopClass.CTImageStorage, async (association) => {
      const context = association.context(SopClass.CTImageStorage);
      for (const image of images) {
        const sopInstanceUid = image.string(Tag.SOPInstanceUID) ?? '';
        const data = writeDataSet(image, SYNTAX);
        check('C-STORE', await association.store(context, { sopInstanceUid, data }));
        onStored?.(sopInstanceUid);
      }
    });
  }

  private report(operation: 'nCreate' | 'nSet', attributes: Attributes): Promise<void> {
    const sopClass = SopClass.ModalityPerformedProcedureStep;
    const request = { sopInstanceUid: this.performedStepUid, data: encode(attributes) };
    return this.use('worklist', sopClass, async (association) => {
      check('MPPS', await association[operation](association.context(sopClass), request));
    });
  }

  private async use<Result>(
    service: 'worklist' | 'storage',
    abstractSyntax: string,
    work: (association: Association) => Promise<Result>,
  ): Promise<Result> {
    const { host, port, aeTitle } = this.endpoints[service];
    const association = await connect({
      ...{ host, port, calledAeTitle: aeTitle, callingAeTitle: this.exam.stationAeTitle },
      contexts: [{ abstractSyntax, transferSyntaxes: [SYNTAX] }],
    });
    try {
      return await work(association);
    } finally {
      await association.release();
    }
  }
}
