import type { ServiceContext } from '@gantry/runtime';
import type { WorklistClient } from '../orders/worklist-client.ts';
import { checkHeldStudies, checkNextStudy, onOrderChanged, onPatientChanged } from './facts.ts';

/** Follows all that can change where an image belongs. */
export function startFiling(context: ServiceContext, worklist: WorklistClient): void {
  const { events, site } = context;
  events.subscribe('PatientChanged', (event, transaction) =>
    onPatientChanged(context, event, transaction),
  );
  events.subscribe('OrderChanged', (...event) => onOrderChanged(context, ...event));

  const rulesOf = ({ spec } = site.current) =>
    JSON.stringify([spec.assigningAuthorities, spec.storage.patients.matching]);
  let checkedUnder = '';
  context.loop('checking studies', { intervalMs: 1_000 }, async () => {
    const rules = rulesOf();
    if (rules !== checkedUnder) await checkHeldStudies(context);
    checkedUnder = rules;
    return checkNextStudy(context, worklist);
  });
}
