import { isDeepStrictEqual } from 'node:util';
import type { Condition } from '@gantry/site/crd';
import type { Client } from '../kubernetes/client.ts';
import type { Notice, RecordEvent } from '../kubernetes/events.ts';
import type { KubeObject } from '../kubernetes/objects.ts';
import type { Store } from '../kubernetes/store.ts';
import { hasStatus } from '../kubernetes/transport.ts';

type OwnKind = 'HospitalSite' | 'ModalityAE';

interface Status {
  conditions?: Condition[];
}

/** Reasons that pass by themselves, and so are worth no Event. */
const passing = ['Pending', 'Propagating', 'RollingOut'];

/** An Event tells of a new reason for not being ready, and of a site that has become ready. */
function noticeOf(kind: OwnKind, previous: Status, next: Status): Notice | undefined {
  const [before, after] = [previous, next].map(({ conditions }) =>
    conditions?.find(({ type }) => type === 'Ready'),
  );
  if (!after || after.reason === before?.reason || passing.includes(after.reason)) return undefined;
  const { reason, message, status } = after;
  if (status === 'True' && kind === 'ModalityAE') return undefined;
  const expected =
    status === 'True' || reason === 'Paused' || (!before && reason === 'PodsNotReady');
  return { type: expected ? 'Normal' : 'Warning', reason, message };
}

export type WriteStatus = (
  kind: OwnKind,
  object: KubeObject,
  previous: Status,
  next: Status,
) => Promise<void>;

/** Writes a status only when it has changed. */
export function statusWriter(
  client: Client,
  stores: (kind: OwnKind) => Store,
  recordEvent: RecordEvent,
): WriteStatus {
  return async (kind, object, previous, next) => {
    const status: unknown = JSON.parse(JSON.stringify(next));
    if (isDeepStrictEqual(status, object.status)) return;
    const { namespace, name, resourceVersion } = object.metadata;
    try {
      const metadata = { namespace, name, resourceVersion };
      stores(kind).refresh(await client.replace({ kind, metadata, status }, '/status'));
    } catch (error) {
      // The object has changed or gone meanwhile; the next run sees it as it is.
      if (hasStatus(error, 404, 409)) return;
      throw error;
    }
    const notice = noticeOf(kind, previous, next);
    if (notice) await recordEvent(kind, object, notice);
  };
}
