import { type DataSet, generateUid, SopClass, Tag } from '@gantry/dicom';
import { type IncomingRequest, type Reply, Status, StatusError } from '@gantry/dimse';
import {
  patientResourceId,
  type ServiceContext,
  SpanKind,
  type Transaction,
} from '@gantry/runtime';
import { agentOf, type Caller } from '../caller.ts';
import { readRequest } from '../read-request.ts';
import { textOf } from '../steps/attributes.ts';
import { inOrderTrace } from '../steps/order-trace.ts';
import { lockSteps } from '../steps/status.ts';
import type { StoredStep } from '../steps/stored-step.ts';
import { linkedSteps, linkSteps, propagate } from './performances.ts';
import { namedPatient, type PerformedStep, studyUidsOf } from './performed-step.ts';
import { insertPerformed, loadPerformed, updatePerformed } from './performed-store.ts';
import { created, modified, statusOf } from './rules.ts';

/** Room for the references to about 500,000 images. */
const MAX_ATTRIBUTE_BYTES = 64 * 1024 * 1024;

type Context = Pick<ServiceContext, 'database' | 'site' | 'tracer'>;

/** Modality Performed Procedure Step: PS3.4 annex F.7. Success means that the change is durable. */
export class MppsScp {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  async create(request: IncomingRequest, caller: Caller): Promise<Reply> {
    const { database, site } = this.#context;
    const attributes = created(await read(request, caller), caller.device.worklist.mppsChecks);
    const performed = {
      // The device should name the instance, but some leave it to us.
      sopInstanceUid: request.sopInstanceUid || generateUid(),
      version: 1,
      callingAeTitle: caller.device.aeTitle,
      issuer: textOf(attributes, Tag.IssuerOfPatientID) || site.current.spec.issuerOfPatientId,
      attributes,
    };
    await database.transaction(async (transaction) => {
      await lockSteps(transaction);
      if (!(await insertPerformed(transaction, performed))) {
        throw new StatusError(
          Status.DuplicateSopInstance,
          'This performed procedure step exists already',
        );
      }
      const { steps } = await linkSteps(transaction, site.current.spec, performed);
      await this.#record(transaction, 'N-CREATE', performed, steps, caller);
    });
    return { status: Status.Success, sopInstanceUid: performed.sopInstanceUid };
  }

  async set(request: IncomingRequest, caller: Caller): Promise<Reply> {
    const changes = await read(request, caller);
    return this.#context.database.transaction(async (transaction) => {
      await lockSteps(transaction);
      const stored = await loadPerformed(transaction, request.sopInstanceUid);
      if (!stored)
        throw new StatusError(Status.NoSuchSopInstance, 'No such performed procedure step');
      const { attributes, skipped } = modified(
        stored.attributes,
        changes,
        caller.device.worklist.mppsChecks,
      );
      const performed = { ...stored, attributes, version: stored.version + 1 };
      await updatePerformed(transaction, performed);
      const steps = await linkedSteps(transaction, performed.sopInstanceUid);
      await this.#record(transaction, 'N-SET', performed, steps, caller);
      if (skipped.length === 0) return { status: Status.Success };
      return { status: Status.AttributeListError, attributeIdentifiers: skipped };
    });
  }

  #record(
    transaction: Transaction,
    operation: 'N-CREATE' | 'N-SET',
    performed: PerformedStep,
    steps: StoredStep[],
    caller: Caller,
  ): Promise<void> {
    const status = statusOf(performed.attributes);
    const attributes = {
      'dicom.calling_ae_title': caller.device.aeTitle,
      'dicom.mpps.status': status,
      'dicom.mpps.scheduled_steps': steps.length,
    };
    const options = { kind: SpanKind.SERVER, attributes };
    return inOrderTrace(this.#context.tracer, `MPPS ${operation}`, steps, options, async () => {
      await propagate(transaction, performed, steps);
      const { identity } = steps[0]?.patient ?? namedPatient(performed);
      transaction.audit({
        kind: 'procedure-record',
        action: operation === 'N-CREATE' ? 'C' : 'U',
        agent: agentOf(caller),
        patientIds: identity.id ? [patientResourceId(identity)] : [],
        entities: [
          { type: 'instance', id: performed.sopInstanceUid, details: { status } },
          ...studyUidsOf(performed.attributes).map((id) => ({ type: 'study' as const, id })),
        ],
      });
    });
  }
}

function read(request: IncomingRequest, { device }: Caller): Promise<DataSet> {
  if (request.sopClassUid !== SopClass.ModalityPerformedProcedureStep) {
    throw new StatusError(Status.NoSuchSopClass, 'Only MPPS can be created and set');
  }
  if (!/^[\d.]{0,64}$/.test(request.sopInstanceUid)) {
    throw new StatusError(Status.InvalidSopInstance, 'The SOP Instance UID is not a UID');
  }
  return readRequest(request, {
    malformedStatus: Status.InvalidAttributeValue,
    maxBytes: MAX_ATTRIBUTE_BYTES,
    characterSet: device.characterSet,
  });
}
