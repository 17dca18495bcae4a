import type { OrderChanged, PerformedStepChanged } from '@gantry/proto';
import { StepStatus } from '@gantry/proto';
import type { Received, ServiceContext, Transaction } from '@gantry/runtime';
import { allNewPatients, isNewPatient } from '@gantry/runtime';
import { onOrdersChanged, onPatientChanged } from '../correct/new-facts.ts';
import { applyWrongEntry } from '../correct/wrong-entry.ts';
import { recordDecision } from '../files/decisions.ts';
import type { WrongEntry } from '../filing/facts.ts';
import { checkHeldStudies } from '../index/affected-studies.ts';
import { saveConsent } from '../index/consents.ts';
import { JobKinds } from '../index/job-kinds.ts';
import { prefetchFor } from '../pull/prefetch.ts';

/** PS3.16 CID 9300. */
const INCORRECT_WORKLIST_ENTRY = { value: '110514', scheme: 'DCM' };

function wrongEntryOf(step: PerformedStepChanged): WrongEntry | undefined {
  const { value, scheme } = step.discontinuationReason ?? {};
  const isWrong =
    value === INCORRECT_WORKLIST_ENTRY.value && scheme === INCORRECT_WORKLIST_ENTRY.scheme;
  if (step.status !== StepStatus.DISCONTINUED || !isWrong) return undefined;
  return {
    uid: step.sopInstanceUid,
    patientId: step.patient?.identity?.id ?? '',
    studyUids: step.studyInstanceUids,
    seriesUids: step.series.map((series) => series.seriesInstanceUid),
  };
}

/** Follows all that can change where an image belongs, and who may see it. */
export function consumeEvents(context: ServiceContext): void {
  const { events, site, blobs, database } = context;
  events.subscribe('PatientChanged', (event, within) => onPatientChanged(context, event, within), {
    takes: isNewPatient,
    apply: (all, within) => onPatientChanged(context, allNewPatients(all), within),
  });
  const onOrders = async (all: Received<OrderChanged>[], within: Transaction) => {
    await onOrdersChanged(context, all, within);
    for (const { event } of all) await prefetchFor(context, within, event);
  };
  events.subscribe('OrderChanged', (event, within, trace) => onOrders([{ event, trace }], within), {
    takes: ({ version }) => version === 1,
    apply: onOrders,
  });
  events.subscribe('PerformedStepChanged', async (step, transaction) => {
    const wrongEntry = site.current.spec.storage.hideIncorrectWorklistEntry && wrongEntryOf(step);
    if (wrongEntry && (await applyWrongEntry(context, transaction, wrongEntry)))
      await recordDecision(blobs, { wrongEntry });
  });
  // Its copy for a reindex is a job, so that a denial never waits for the blob store.
  events.subscribe('ConsentChanged', async (consent, transaction) => {
    if (await saveConsent(transaction, consent))
      transaction.queue({ kind: JobKinds.KeepConsent, subject: consent.consentId });
  });

  let checkedUnder = '';
  const following = context.loop(
    'following the rules of identity',
    { intervalMs: 60_000 },
    async () => {
      const { spec } = site.current;
      const rules = JSON.stringify([spec.assigningAuthorities, spec.storage.patients.matching]);
      if (rules !== checkedUnder) await database.transaction(checkHeldStudies);
      checkedUnder = rules;
    },
  );
  site.onChange(following.wake);
}
