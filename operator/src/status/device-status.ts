import type { DeviceStatus } from '@gantry/proto';
import type { ModalityAeStatus } from '@gantry/site/crd';
import type { Refusal } from '../refusal.ts';
import { fails, holds, timeText, toConditions, type Verdict } from './conditions.ts';

/** A busy device's times move in steps of this, or each poll would write its status. */
const TIME_STEP_MS = 60_000;

export interface DeviceFacts {
  generation: number;
  previous: ModalityAeStatus;
  /** Why its spec is not in the site's configuration. */
  refusal?: Pick<Refusal, 'reason' | 'message'>;
  /** Worklist and archive both run the site's present configuration. */
  delivered: boolean;
  /** Worklist and archive both answered. */
  observed: boolean;
  activity?: DeviceStatus;
  storageEndpoint?: string;
  now: Date;
}

export function deviceStatus(facts: DeviceFacts): ModalityAeStatus {
  const { generation, previous, refusal, storageEndpoint, now } = facts;
  const Accepted = refusal
    ? fails(refusal)
    : holds('Accepted', "It is in the site's configuration");
  const Ready = refusal ? Accepted : readiness(facts);
  return {
    observedGeneration: generation,
    conditions: toConditions({ Accepted, Ready }, previous.conditions, generation, now),
    storageEndpoint,
    ...activityOf(facts),
  };
}

/** Every later configuration has this spec too, so a change to another device does not undo it. */
function readiness({ generation, previous, delivered }: DeviceFacts): Verdict {
  const before = previous.conditions?.find(({ type }) => type === 'Ready');
  if (delivered || (before?.status === 'True' && before.observedGeneration === generation)) {
    return holds('InForce', 'The running pods have this configuration');
  }
  const message = 'Not all pods have this configuration yet; if that lasts, see the HospitalSite';
  return fails({ reason: 'Pending', message });
}

function activityOf({ previous, observed, activity }: DeviceFacts): ModalityAeStatus {
  if (!observed) {
    const { lastSeen, lastAddress, lastRefusal } = previous;
    return { connection: 'Unknown', lastSeen, lastAddress, lastRefusal };
  }
  const connection = connectionOf(activity);
  const stepped = (time: Date, before: string | undefined) => {
    const isNear = before && Math.abs(time.getTime() - Date.parse(before)) < TIME_STEP_MS;
    return isNear && connection === previous.connection ? before : timeText(time);
  };
  const refusal = activity?.lastRefusal;
  return {
    connection,
    activeAssociations: activity?.activeAssociations ?? 0,
    lastSeen: activity?.lastSeenAt && stepped(activity.lastSeenAt, previous.lastSeen),
    lastAddress: activity?.address || undefined,
    lastRefusal: refusal?.at && {
      time: stepped(refusal.at, previous.lastRefusal?.time),
      reason: refusal.reason,
      message: refusal.message,
    },
  };
}

function connectionOf(activity: DeviceStatus | undefined): ModalityAeStatus['connection'] {
  if (activity?.activeAssociations) return 'Connected';
  const refusedAt = activity?.lastRefusal?.at;
  if (refusedAt && !(activity.lastSeenAt && activity.lastSeenAt >= refusedAt)) return 'Refused';
  return activity?.lastSeenAt ? 'Idle' : 'NeverSeen';
}
