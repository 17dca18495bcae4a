import type { ServiceContext } from '@gantry/runtime';
import type { Unsigned } from '../index/signatures.ts';
import { saveSignatures } from '../index/signatures.ts';
import { purposeFor } from '../rules/signing.ts';
import type { ImageDigest } from './digests.ts';
import { digestImage } from './digests.ts';
import { requestSignatures } from './site-signature.ts';
import { encodeSignature, withDictionary } from './stored-signature.ts';

export interface SigningOutcome {
  /** By instance key. */
  signatures: Map<number, Buffer>;
  unreadable: { instance: Unsigned; error: unknown }[];
}

/** Takes the instances off the backlog, unless a correction has come in between. */
function record(context: ServiceContext, settled: Unsigned[], { signatures }: SigningOutcome) {
  return context.database.transaction(async (transaction) => {
    const count = await saveSignatures(
      transaction,
      settled.map(({ key, revision }) => {
        const bytes = signatures.get(key);
        return { key, revision, signed: bytes && withDictionary(bytes) };
      }),
    );
    const [first] = settled;
    if (!first || count === 0) return;
    transaction.audit({
      kind: 'instances-signed',
      action: 'U',
      patientIds: [first.patientId],
      entities: [
        { type: 'study', id: first.studyUid },
        { type: 'series', id: first.seriesUid, details: { instances: String(count) } },
      ],
    });
  });
}

async function signSeries(
  context: ServiceContext,
  instances: Unsigned[],
  deadlineMs: number,
  outcome: SigningOutcome,
): Promise<void> {
  const prepared: (ImageDigest & { instance: Unsigned })[] = [];
  const settled: Unsigned[] = [];
  for (const instance of instances) {
    const purpose = purposeFor(context.site.current.spec.signing, instance);
    try {
      if (purpose !== undefined)
        prepared.push({ ...(await digestImage(context, instance, purpose)), instance });
      settled.push(instance);
    } catch (error) {
      outcome.unreadable.push({ instance, error });
    }
  }
  if (prepared.length > 0) await requestSignatures(context, prepared, deadlineMs);
  for (const one of prepared) {
    const { key, transferSyntaxUid } = one.instance;
    outcome.signatures.set(key, encodeSignature(one, transferSyntaxUid, one.points));
  }
  if (settled.length > 0) await record(context, settled, outcome);
}

/** Signs each series' instances in one request, within the trace of their order. */
export async function signInstances(
  context: ServiceContext,
  instances: readonly Unsigned[],
  deadlineMs: number,
): Promise<SigningOutcome> {
  const bySeries = new Map<string, Unsigned[]>();
  for (const instance of instances) {
    const series = `${instance.studyUid} ${instance.seriesUid}`;
    bySeries.set(series, [...(bySeries.get(series) ?? []), instance]);
  }
  const outcome: SigningOutcome = { signatures: new Map(), unreadable: [] };
  for (const series of bySeries.values()) {
    const parent = { traceparent: series[0]?.traceparent ?? '', tracestate: '' };
    const attributes = { 'dicom.instance.count': series.length };
    await context.tracer.span('sign instances', { parent, attributes }, () =>
      signSeries(context, series, deadlineMs, outcome),
    );
  }
  return outcome;
}
