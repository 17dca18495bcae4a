import { fromInstant, toIsoDate } from '@gantry/dicom';
import type { OrderChanged } from '@gantry/proto';
import { StepStatus } from '@gantry/proto';
import type { ServiceContext, Transaction } from '@gantry/runtime';
import { stateOf } from '@gantry/runtime';
import { findPull, startPull } from '../index/pulls.ts';

/** Has a new order's priors pulled, once for each rule that is for its modality. */
export async function prefetchFor(
  { site }: ServiceContext,
  transaction: Transaction,
  order: OrderChanged,
): Promise<void> {
  const { prefetch, timeZone } = site.current.spec;
  const open = order.steps.filter(
    ({ status }) => status === StepStatus.SCHEDULED || status === StepStatus.ARRIVED,
  );
  const patient = order.patient?.identity;
  for (const { name, from, by, modalities, priorModalities, years, maxStudies } of prefetch) {
    if (
      !patient ||
      !open.some(({ modality }) => modalities.length === 0 || modalities.includes(modality))
    )
      continue;
    const id = stateOf(name, order.orderId);
    if (await findPull(transaction, id)) continue;
    const today = fromInstant(new Date(), timeZone);
    const since = toIsoDate({ ...today, year: today.year - years, day: Math.min(today.day, 28) });
    const priors = {
      rule: name,
      patient,
      maxStudies,
      except: order.steps.map((step) => step.studyInstanceUid),
    };
    await startPull(transaction, id, {
      from,
      by,
      since,
      until: toIsoDate(today),
      modalities: priorModalities,
      priors,
    });
  }
}
