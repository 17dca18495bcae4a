import type { ServiceContext } from '@gantry/runtime';
import { allNewPatients, isNewPatient } from '@gantry/runtime';
import { followPatients } from '../patients/follow.ts';
import type { ResourceStore } from '../store/store.ts';
import { applyFeedResource, createFeedResources, isNewResource } from './feed-resource.ts';
import { applySeries } from './imaging-study.ts';
import { applyProgress } from './progress.ts';
import { applyReport } from './report.ts';

/** Each handler is a versioned upsert, so events may repeat and come in any order. */
export function consumeEvents(
  { events, tracer, rollout }: ServiceContext,
  store: ResourceStore,
): void {
  events.subscribe(
    'FeedResourceChanged',
    (event, within) => applyFeedResource(store, within, event),
    {
      takes: isNewResource,
      apply: (all, within) => createFeedResources(store, within, all, tracer),
    },
  );
  events.subscribe('PatientChanged', (event, within) => followPatients(store, within, event), {
    takes: isNewPatient,
    apply: (all, within) => followPatients(store, within, allNewPatients(all)),
  });
  events.subscribe('OrderProgressed', (event, within) => applyProgress(store, within, event));
  events.subscribe('SeriesStored', (event, within) =>
    applySeries(store, within, event, rollout.isOver),
  );
  events.subscribe('ReportStored', (event, within) => applyReport(store, within, event));
}
