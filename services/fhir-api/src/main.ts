import {
  earlierQueuesMigration,
  patientRecordsMigration,
  type ServiceDefinition,
  startBackfills,
} from '@gantry/runtime';
import { followMergedPatients } from './access/merged-patients.ts';
import { consentMigration, registerConsents } from './consent/register.ts';
import { registerConsole } from './console/routes.ts';
import { consumeEvents } from './consumers/subscribe.ts';
import { exportMigration } from './export/job.ts';
import { startExports } from './export/worker.ts';
import { serveOpenApi } from './hospital/openapi.ts';
import { hospitalRoutes } from './hospital/routes.ts';
import { announcedMigration } from './patients/announce.ts';
import { portalRoutes } from './portal/routes.ts';
import { fhirRoutes } from './rest/http.ts';
import { registerJobs } from './site-status/jobs.ts';
import { registerReconciling } from './site-status/reconcile.ts';
import { registerSiteStatus } from './site-status/routes.ts';
import { offerState } from './site-status/state.ts';
import { saveBuiltIn } from './store/built-in.ts';
import { storeMigration } from './store/schema.ts';
import { ResourceStore } from './store/store.ts';
import { studySeriesMigration } from './store/study-series.ts';
import { subscriptionMigration } from './subscriptions/schema.ts';
import { startSubscriptions } from './subscriptions/start.ts';
import { backfills, identityMigration } from './upgrade.ts';

export const service: ServiceDefinition = {
  name: 'fhir-api',
  migrations: [
    storeMigration,
    consentMigration,
    subscriptionMigration,
    exportMigration,
    patientRecordsMigration,
    identityMigration,
    earlierQueuesMigration,
    studySeriesMigration,
    announcedMigration,
  ],

  async start(context) {
    const store = new ResourceStore(context.site);
    registerConsents(store);
    const server = { context, store };
    startSubscriptions(context, store);
    startExports(context);
    await saveBuiltIn(context.database, store);
    consumeEvents(context, store);
    await startBackfills(context, backfills(store));

    const { http } = context;
    followMergedPatients(context);
    serveOpenApi(http);
    hospitalRoutes(http, server);
    registerSiteStatus(context);
    registerJobs(context);
    registerReconciling(context);
    offerState(context);
    registerConsole(context);
    http.register(async (scope) => fhirRoutes(scope, server));
    http.register(async (scope) => portalRoutes(scope, server));
  },
};
