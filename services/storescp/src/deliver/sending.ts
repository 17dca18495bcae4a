import { TransferSyntax } from '@gantry/dicom';
import type { ConnectOptions } from '@gantry/dimse';
import {
  type Association,
  type ContextProposal,
  connect,
  formatStatus,
  MAX_CONTEXTS,
  type StoreRequest,
  statusKind,
} from '@gantry/dimse';
import type { ServiceContext } from '@gantry/runtime';
import { isTransient } from '@gantry/runtime';
import type { Device } from '@gantry/site';
import type { StoredObject } from '../index/stored-object.ts';
import { HeldBackError } from './copies.ts';
import {
  byPreference,
  type Prepared,
  type SendOptions,
  UnacceptableError,
} from './representation.ts';

export interface Kind {
  sopClassUid: string;
  transferSyntaxUid: string;
}

const FALLBACK: readonly string[] = [
  TransferSyntax.ExplicitVRLittleEndian,
  TransferSyntax.ImplicitVRLittleEndian,
];

/**
 * The contexts of as few associations as will do. Each stored syntax has a context of its own, so
 * that a receiver that takes it cannot choose another.
 */
export function proposalsFor(kinds: readonly Kind[]): ContextProposal[][] {
  const syntaxesByClass = new Map<string, Set<string>>();
  for (const { sopClassUid, transferSyntaxUid } of kinds) {
    syntaxesByClass.set(
      sopClassUid,
      (syntaxesByClass.get(sopClassUid) ?? new Set()).add(transferSyntaxUid),
    );
  }
  const associations: ContextProposal[][] = [];
  for (const [abstractSyntax, stored] of syntaxesByClass) {
    const others = FALLBACK.filter((uid) => !stored.has(uid));
    const contexts = [...[...stored].map((uid) => [uid]), ...(others.length ? [others] : [])]
      .slice(-MAX_CONTEXTS)
      .map((transferSyntaxes) => ({ abstractSyntax, transferSyntaxes }));
    const last = associations.at(-1);
    if (last && last.length + contexts.length <= MAX_CONTEXTS) last.push(...contexts);
    else associations.push(contexts);
  }
  return associations;
}

export type Destination = Device & { address: NonNullable<Device['address']> };

export function destinationOf({ site }: ServiceContext, aeTitle: string): Destination | undefined {
  const device = site.current.devices.get(aeTitle);
  return device?.address && { ...device, address: device.address };
}

export const noSuchDestination = (aeTitle: string) =>
  `no ModalityAE has the AE title ${aeTitle} and an address`;

export async function connectTo(
  { site, secrets }: ServiceContext,
  { aeTitle, address }: Destination,
  contexts: ContextProposal[],
  options: Pick<ConnectOptions, 'callingAeTitle' | 'signal' | 'handlers' | 'limits'>,
): Promise<Association> {
  const tls = address.tls ? await secrets.siteTls(site.current.spec) : undefined;
  return connect({ ...address, ...options, tls, calledAeTitle: aeTitle, contexts });
}

/** Where instances go. For a C-GET, the requester opened the association and has the SCP role. */
export interface Receiver {
  association: Association;
  isRequester: boolean;
  originator?: Pick<StoreRequest, 'moveOriginatorAeTitle' | 'moveOriginatorMessageId' | 'priority'>;
}

function contextsOf({ association, isRequester }: Receiver, sopClassUid: string) {
  return association.terms.contexts.filter(
    ({ abstractSyntax, roles }) => abstractSyntax === sopClassUid && (!isRequester || roles?.scp),
  );
}

export type Form = Pick<SendOptions, 'view' | 'alterations'>;

export function optionsFor(receiver: Receiver, form: Form): SendOptions {
  return {
    ...form,
    format: 'dataSet',
    checkFirst: receiver.isRequester,
    transferSyntaxes: ({ sopClassUid, transferSyntaxUid }) =>
      byPreference(
        transferSyntaxUid,
        contextsOf(receiver, sopClassUid).map((context) => context.transferSyntax),
      ),
  };
}

export type Delivery =
  | { result: 'completed' | 'warning' }
  /** `hopeless`: the same attempt would fail again. `outage`: of the archive's own database or blob store. */
  | { result: 'failed'; reason: string; hopeless: boolean; outage?: unknown };

export function failure(error: unknown): Delivery & { result: 'failed' } {
  const reason = error instanceof Error ? error.message : String(error);
  const outage = isTransient(error) ? error : undefined;
  return {
    result: 'failed',
    reason,
    hopeless: error instanceof UnacceptableError || error instanceof HeldBackError,
    outage,
  };
}

const DOES_NOT_MATCH_SOP_CLASS = /^A9/;

/** One C-STORE. It never throws; after a failure the association may have ended. */
export async function storeAt(
  receiver: Receiver,
  { stored, open }: Prepared<Pick<StoredObject, 'sopClassUid'>>,
): Promise<Delivery> {
  const { association, originator } = receiver;
  const { sopClassUid } = stored;
  try {
    const { transferSyntaxUid, sopInstanceUid, chunks } = await open();
    const context =
      contextsOf(receiver, sopClassUid).find((each) => each.transferSyntax === transferSyntaxUid) ??
      association.context(sopClassUid, transferSyntaxUid);
    const { status } = await association.store(context, {
      ...originator,
      sopInstanceUid,
      data: chunks,
    });
    const kind = statusKind(status);
    if (kind === 'success' || kind === 'warning')
      return { result: kind === 'success' ? 'completed' : kind };
    // The peer's Error Comment is left out, as it may name the patient.
    const code = formatStatus(status);
    return {
      result: 'failed',
      reason: `the receiver answered ${code}`,
      hopeless: DOES_NOT_MATCH_SOP_CLASS.test(code),
    };
  } catch (error) {
    return failure(error);
  }
}
