import {
  type Acceptance,
  formatStatus,
  type Handler,
  type IncomingRequest,
  type Reply,
  type ServeOutcome,
  Status,
  StatusError,
  serveAssociation,
} from '@gantry/dimse';
import {
  type Connection,
  type ConnectionHandler,
  isTransient,
  markFailed,
  type ServiceContext,
  SpanKind,
} from '@gantry/runtime';
import type { Caller } from '../caller.ts';
import { MppsScp } from '../mpps/mpps-scp.ts';
import { WorklistScp } from '../query/worklist-scp.ts';
import { admit, decideContext, rejectionOf } from './admission.ts';

type Operate = (request: IncomingRequest, caller: Caller) => Promise<Reply>;

/** Serves C-ECHO, worklist and MPPS on each connection. */
export function serveDevices(context: ServiceContext): ConnectionHandler {
  const worklist = new WorklistScp(context);
  const mpps = new MppsScp(context);
  const observed = observer(context);
  context.onStop(() => worklist.recorded());

  const acceptance = (caller: Caller): Acceptance => ({
    context: (proposed) => decideContext(caller.device, proposed),
    handlers: {
      find: observed('C-FIND', caller, (...args) => worklist.find(...args)),
      nCreate: observed('N-CREATE', caller, (...args) => mpps.create(...args)),
      nSet: observed('N-SET', caller, (...args) => mpps.set(...args)),
      onError: (err) => context.log.error({ err, device: caller.device.name }, 'a request failed'),
    },
  });

  return async (connection) => {
    let release = () => {};
    let decided = false;
    const outcome = await serveAssociation(connection.socket, {
      draining: connection.draining,
      accept(request) {
        decided = true;
        const admission = admit(context, connection, request);
        if (admission.refusal) return { reject: rejectionOf(admission.refusal) };
        release = admission.release;
        return acceptance({ device: admission.device, address: connection.address });
      },
    });
    release();
    report(context, connection, outcome, decided);
  };
}

function report(
  { devices, log }: ServiceContext,
  connection: Connection,
  outcome: ServeOutcome,
  decided: boolean,
) {
  const { end, detail, request } = outcome;
  const callingAeTitle = request?.callingAeTitle;
  if (end === 'rejected' && !decided) {
    const reason = callingAeTitle ? 'invalid-request' : 'blank-caller';
    devices.refuse(connection, callingAeTitle ?? '', { reason, message: detail });
    return;
  }
  const level =
    end === 'protocol-error' || end === 'timeout' || end === 'aborted' ? 'warn' : 'debug';
  log[level]({ callingAeTitle, address: connection.address, end }, detail);
}

/** Gives each request its span and metrics, and an outage the status that says "try again". */
function observer({ tracer, meter, log }: ServiceContext) {
  const requests = meter.createCounter('gantry_worklist_requests_total', {
    description: 'Worklist and MPPS requests, by operation and DIMSE status.',
  });
  const duration = meter.createHistogram('gantry_worklist_request_duration_seconds', {
    description: 'Time to answer a worklist or MPPS request.',
  });
  return (operation: string, caller: Caller, operate: Operate): Handler =>
    (request) => {
      const { device, address } = caller;
      const attributes = {
        'dicom.calling_ae_title': device.aeTitle,
        'dicom.sop_class_uid': request.sopClassUid,
        'client.address': address,
      };
      return tracer.span(operation, { kind: SpanKind.SERVER, attributes }, async (span) => {
        const started = performance.now();
        let status = 'error';
        try {
          const reply = await operate(request, caller).catch((error) => {
            const refusal = isTransient(error) ? outage(request) : error;
            if (!(refusal instanceof StatusError)) throw error;
            markFailed(span, error);
            const fields = { device: device.name, status: formatStatus(refusal.status) };
            log.warn(fields, `${operation} refused: ${refusal.message}`);
            return { status: refusal.status, errorComment: refusal.message, ...refusal.detail };
          });
          status = formatStatus(reply.status);
          return reply;
        } finally {
          span.setAttribute('dicom.status', status);
          requests.add(1, { device: device.name, operation, status });
          duration.record((performance.now() - started) / 1000, { device: device.name, operation });
        }
      });
    };
}

function outage({ operation }: IncomingRequest): StatusError {
  const status = operation === 'find' ? Status.OutOfResources : Status.ResourceLimitation;
  return new StatusError(status, 'The database is unavailable: try again');
}
