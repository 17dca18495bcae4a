import { randomBytes } from 'node:crypto';
import type { Client } from './client.ts';
import { type Kind, type KubeObject, kinds } from './objects.ts';

export interface Notice {
  type: 'Normal' | 'Warning';
  reason: string;
  message: string;
}

export type RecordEvent = (kind: Kind, about: KubeObject, notice: Notice) => Promise<void>;

/** An Event that cannot be written is reported, and fails nothing. */
export function eventRecorder(client: Client, onError: (error: unknown) => void): RecordEvent {
  return async (kind, { metadata: { namespace, name, uid } }, notice) => {
    const now = new Date().toISOString();
    await client
      .create({
        kind: 'Event',
        metadata: { namespace, name: `${kind.toLowerCase()}.${randomBytes(8).toString('hex')}` },
        involvedObject: { apiVersion: kinds[kind].apiVersion, kind, namespace, name, uid },
        ...notice,
        source: { component: 'gantry-operator' },
        firstTimestamp: now,
        lastTimestamp: now,
        count: 1,
      })
      .catch(onError);
  };
}
