import {
  type Acceptance,
  type Association,
  type AssociationRequest,
  ContextResult,
  type Handler,
  type Refusal,
  Reject,
  type Rejection,
  type ServeOutcome,
  serveAssociation,
} from '@gantry/dimse';
import {
  type Connection,
  type DeviceRefusal,
  type ServiceContext,
  SpanKind,
  traceContextOf,
} from '@gantry/runtime';
import { type Span, SpanStatusCode } from '@opentelemetry/api';
import type { Commitments } from '../commit/commitments.ts';
import { takeReport } from '../commit/elsewhere.ts';
import { policyFor, type Sender } from '../filing/policy.ts';
import type { Ingest } from '../store/ingest.ts';
import { requestCommitment } from './commitment.ts';
import { negotiate } from './contexts.ts';
import { retrievalHandlers } from './query-retrieve.ts';
import { store } from './store.ts';

export interface Provider {
  context: ServiceContext;
  ingest: Ingest;
  commitments: Commitments;
}

const rejections: Record<string, Rejection> = {
  'called-ae-title': Reject.CalledAeTitleNotRecognized,
  'unknown-caller': Reject.CallingAeTitleNotRecognized,
  'source-address': Reject.CallingAeTitleNotRecognized,
};

function rejectionOf({ reason, message, transient }: DeviceRefusal): Refusal {
  const reject = transient ? Reject.LocalLimitExceeded : (rejections[reason] ?? Reject.NoReason);
  return { reject, detail: message };
}

/** A device that has nothing accepted, or lacks a permission, would otherwise fail in silence. */
function explainContexts(
  { devices }: ServiceContext,
  sender: Sender,
  { terms }: Association,
): void {
  const forbidden = terms.refusedContexts.find((it) => it.refused === ContextResult.UserRejection);
  const refused = forbidden ?? terms.refusedContexts[0];
  if (!refused || terms.contexts.length > 0) return;
  devices.refuse(sender, sender.callingAeTitle, {
    reason: forbidden ? 'not-allowed' : 'no-context',
    message: forbidden
      ? `the device's spec.allow does not cover SOP class ${refused.abstractSyntax}`
      : `spec.storage.accept takes none of its classes and syntaxes, such as ${refused.abstractSyntax}`,
  });
}

function acceptance(provider: Provider, sender: Sender, span: Span): Acceptance {
  const { context, ingest, commitments } = provider;
  const policy = policyFor(context.site.current, sender);
  const end = new AbortController();
  const transfer = { trace: traceContextOf(span), ended: end.signal };
  const within = (handler?: Handler): Handler | undefined =>
    handler && ((request) => context.tracer.within(span, () => handler(request)));
  const retrieval = retrievalHandlers(context, { device: policy.device, address: sender.address });
  return {
    context: (proposed) => negotiate(policy, proposed),
    handlers: {
      find: within(retrieval.find),
      move: within(retrieval.move),
      get: within(retrieval.get),
      store: within((request) => store(ingest, policy, { sender, transfer }, request)),
      nAction: within((request) => requestCommitment(context, commitments, sender, request)),
      nEventReport: within((request) => takeReport(context, sender.callingAeTitle, request)),
      onError: (err, { operation }) => context.log.error({ err, operation }, 'an operation failed'),
    },
    onEstablished(association) {
      explainContexts(context, sender, association);
      void association.closed.then(() => end.abort());
    },
  };
}

function report({ devices, log }: ServiceContext, address: string, outcome: ServeOutcome): void {
  const { end, detail, request } = outcome;
  const callingAeTitle = request?.callingAeTitle;
  if (end === 'protocol-error' && callingAeTitle) {
    devices.refuse({ address }, callingAeTitle, { reason: end, message: detail });
  } else if (end === 'protocol-error' || end === 'timeout') {
    log.info({ address, callingAeTitle, end }, detail);
  } else {
    // Many devices just close the socket once their last image is answered.
    log.debug({ address, callingAeTitle, end }, detail);
  }
}

/** Serves one association on the storage port. */
export async function serveStorage(provider: Provider, connection: Connection): Promise<void> {
  const { context } = provider;
  const { site, devices, tracer } = context;
  const { address } = connection;
  let admitted: { span: Span; release(): void } | undefined;
  let decided = false;

  function accept({ callingAeTitle, calledAeTitle }: AssociationRequest) {
    decided = true;
    const { aeTitle, otherAeTitles } = site.current.spec.storage;
    if (calledAeTitle !== aeTitle && !otherAeTitles.includes(calledAeTitle)) {
      const message = `the device called ${calledAeTitle}, but the archive is ${aeTitle}`;
      const refusal = { reason: 'called-ae-title', message };
      devices.refuse(connection, callingAeTitle, refusal);
      return rejectionOf(refusal);
    }
    const admission = devices.admit(connection, callingAeTitle);
    if (admission.refusal) return rejectionOf(admission.refusal);
    const attributes = {
      'device.name': admission.device.name,
      'dicom.calling_ae_title': callingAeTitle,
      'client.address': address,
    };
    const span = tracer.start('storage association', { kind: SpanKind.SERVER, attributes });
    admitted = { span, release: admission.release };
    return acceptance(provider, { callingAeTitle, calledAeTitle, address }, span);
  }

  const { maxPduLength, maxOperations } = site.current.spec.storage.limits;
  const limits = { maxPduLength, maxOperations };
  const outcome = await serveAssociation(connection.socket, { ...connection, limits, accept });
  if (outcome.end === 'rejected' && !decided) {
    const aeTitle = outcome.request?.callingAeTitle ?? '';
    const reason = aeTitle === '' ? 'blank-caller' : 'invalid-request';
    devices.refuse(connection, aeTitle, { reason, message: outcome.detail });
  }
  report(context, address, outcome);
  if (!admitted) return;
  admitted.release();
  if (outcome.end === 'protocol-error') admitted.span.setStatus({ code: SpanStatusCode.ERROR });
  admitted.span.setAttribute('dicom.association.end', outcome.end).end();
}
