import type { Condition } from '@gantry/site/crd';
import type { Refusal } from '../refusal.ts';

export type Verdict = Pick<Condition, 'status' | 'reason' | 'message'>;

export const holds = (reason: string, message: string): Verdict => ({
  status: 'True',
  reason,
  message,
});

export const fails = ({ reason, message }: Pick<Refusal, 'reason' | 'message'>): Verdict => ({
  status: 'False',
  reason,
  message,
});

/** Kubernetes keeps times to the second. */
export const timeText = (time: Date) => time.toISOString().replace(/\.\d+Z$/, 'Z');

/** A condition keeps its transition time for as long as its status stays. */
export function toConditions(
  verdicts: Record<string, Verdict>,
  previous: readonly Condition[] = [],
  observedGeneration: number,
  now: Date,
): Condition[] {
  return Object.entries(verdicts).map(([type, verdict]) => {
    const same = previous.find((each) => each.type === type && each.status === verdict.status);
    const lastTransitionTime = same?.lastTransitionTime ?? timeText(now);
    return { type, ...verdict, observedGeneration, lastTransitionTime };
  });
}
