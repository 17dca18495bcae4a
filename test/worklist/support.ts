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
import { type Association, connect } from '@gantry/dimse';
import { OrderChanged, PatientChanged, SeriesStored } from '@gantry/proto';
import { type TestSite, waitFor } from '../support/index.ts';

export const WORKLIST = SopClass.ModalityWorklistInformationModelFind;
export const MPPS = SopClass.ModalityPerformedProcedureStep;
export const EXPLICIT = TransferSyntax.ExplicitVRLittleEndian;

const codecs = { OrderChanged, PatientChanged, SeriesStored };
let counter = 0;

export const attributes = (values: Record<string, string>) =>
  Object.entries(values).map(([keyword, value]) => ({ keyword, values: [value] }));

/** An order of a new patient, with one CT step at CT01 unless `steps` says otherwise. */
export function newOrder(steps: object[] = [{}], patient: object = {}) {
  const number = ++counter;
  const studyInstanceUid = generateUid();
  return OrderChanged.fromPartial({
    orderId: `order-${number}`,
    version: 1,
    patient: { identity: { issuer: 'GENERAL', id: `P${number}` }, name: 'TEST^ALPHA', ...patient },
    steps: steps.map((step, index) => ({
      studyInstanceUid,
      stepId: `S${index + 1}`,
      accessionNumber: `A${number}`,
      requestedProcedureId: `R${number}`,
      modality: 'CT',
      stationAeTitles: ['CT01'],
      startDate: '20200301',
      startTime: '1000',
      ...step,
    })),
  });
}

export type Order = ReturnType<typeof newOrder>;

export const inStep = (keys: Attributes): Attributes => ({
  ScheduledProcedureStepSequence: [keys],
});
export const stepOf = (item: DataSet) => item.item(Tag.ScheduledProcedureStepSequence);

export async function collect(association: Association, keys: Attributes | DataSet) {
  const data = writeDataSet(keys instanceof DataSet ? keys : DataSet.of(keys));
  const responses = [];
  for await (const response of association.find(association.context(WORKLIST), { data })) {
    responses.push(response);
  }
  const final = responses.pop();
  const items = responses.map((response) => readDataSet(response.data, EXPLICIT));
  return { items, pending: responses.map(({ status }) => status), final };
}

/** Plays the devices of a site, and the services whose events the worklist consumes. */
export class Ward {
  constructor(readonly site: TestSite) {}

  publish(type: keyof typeof codecs, ...events: object[]) {
    // The worklist's own outbox, since the requests that wait for the result wake its relay.
    return this.site.database('mwl-scp').transaction(async (transaction) => {
      for (const event of events) transaction.publish(type, 'key', codecs[type].fromPartial(event));
    });
  }

  /** Returns once these orders, and all that were published before them, have been applied. */
  async place(...orders: Order[]) {
    const marker = newOrder([{ status: 'STEP_STATUS_CANCELED' }]);
    await this.publish('OrderChanged', ...orders, marker);
    await waitFor('the orders', async () => (await this.steps(marker)).length > 0);
    return orders[0];
  }

  async steps({ orderId }: Order) {
    const { steps } = await this.site.json(`/worklist/v1/steps?orderId=${orderId}`);
    return steps.sort((a, b) => a.stepId.localeCompare(b.stepId));
  }

  async statuses(order: Order) {
    return (await this.steps(order)).map(({ status }) => status);
  }

  connect(callingAeTitle = 'CT01', options = {}) {
    const { host, port, aeTitle } = this.site.endpoints.worklist;
    const contexts = [WORKLIST, MPPS].map((abstractSyntax) => ({
      abstractSyntax,
      transferSyntaxes: [EXPLICIT],
    }));
    return connect({ host, port, calledAeTitle: aeTitle, callingAeTitle, contexts, ...options });
  }

  async find(keys: Attributes | DataSet, callingAeTitle?: string) {
    const association = await this.connect(callingAeTitle);
    return collect(association, keys).finally(() => association.release());
  }

  /** The IDs of the order's steps that a query finds. */
  async listed({ steps }: Order, stepKeys: Attributes = {}, callingAeTitle?: string) {
    const keys = {
      StudyInstanceUID: steps[0].studyInstanceUid,
      ...inStep({ ScheduledProcedureStepID: '', ...stepKeys }),
    };
    const { items } = await this.find(keys, callingAeTitle);
    return items.map((item) => stepOf(item).string(Tag.ScheduledProcedureStepID)).sort();
  }
}
