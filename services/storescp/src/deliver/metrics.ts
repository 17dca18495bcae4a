import type { Meter, ServiceContext } from '@gantry/runtime';

export type Way = 'move' | 'get' | 'wado' | 'forward';

const counters = new WeakMap<Meter, ReturnType<Meter['createCounter']>>();

/** Counts instances that left the archive, or failed to. `device` is a ModalityAE's name. */
export function countSent(
  { meter }: ServiceContext,
  way: Way,
  device: string,
  outcome: 'sent' | 'failed',
  count = 1,
) {
  if (count === 0) return;
  const counter =
    counters.get(meter) ??
    meter.createCounter('gantry_instances_sent_total', {
      description: 'Instances handed out, by way, device and outcome.',
    });
  counters.set(meter, counter);
  counter.add(count, { way, device, outcome });
}
