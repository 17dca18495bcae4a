import { WorklistServiceService } from '@gantry/proto';
import {
  allNewPatients,
  isNewPatient,
  type ServiceDefinition,
  startBackfills,
} from '@gantry/runtime';
import { serveDevices } from './association/serve-device.ts';
import { completeOnImages } from './images/complete-on-images.ts';
import { COMPLETE_ON_IMAGES, forgetOldSeries, noteSeries } from './images/stored-series.ts';
import { applyOrders } from './orders/apply-order.ts';
import { applyPatient } from './patients/patients.ts';
import { forgetOldQueries } from './query/query-log.ts';
import { registerRoutes } from './routes/routes.ts';
import { migrations } from './schema.ts';
import { offerState } from './state.ts';
import { matchOrder } from './steps/find-steps.ts';
import { backfills } from './upgrade.ts';

export const service: ServiceDefinition = {
  name: 'mwl-scp',
  migrations,
  async start(context) {
    const { database, events, grpc, site } = context;
    events.subscribe(
      'OrderChanged',
      (event, within, trace) => applyOrders([{ event, trace }], within, site.current.spec),
      {
        takes: ({ version }) => version === 1,
        apply: (all, within) => applyOrders(all, within, site.current.spec),
      },
    );
    events.subscribe(
      'PatientChanged',
      (event, within) => applyPatient(event, within, site.current.spec),
      {
        takes: isNewPatient,
        apply: (all, within) => applyPatient(allNewPatients(all), within, site.current.spec),
      },
    );
    events.subscribe('SeriesStored', (event, transaction) =>
      noteSeries(event, transaction, site.current),
    );
    grpc.serve(WorklistServiceService, {
      matchOrder: (request) => matchOrder(database, site.current.spec, request),
    });
    context.jobs.handle(COMPLETE_ON_IMAGES, { run: (job) => completeOnImages(context, job) });
    context.loop('worklist housekeeping', { intervalMs: 3_600_000 }, async () => {
      await forgetOldQueries(database);
      await forgetOldSeries(database);
    });
    await startBackfills(context, backfills(site));
    offerState(context.state);
    registerRoutes(context);
    await context.listen('worklist', serveDevices(context));
  },
};
