import { ArchiveServiceService } from '@gantry/proto';
import type { ServiceDefinition } from '@gantry/runtime';
import { earlierQueuesMigration, patientRecordsMigration } from '@gantry/runtime';
import { registerChanges } from './admin/changes.ts';
import { registerErasures } from './admin/erasures.ts';
import { registerForwardingRoutes } from './admin/forwards.ts';
import { createGauges } from './admin/gauges.ts';
import { registerMaintenance } from './admin/maintenance.ts';
import { registerPulls } from './admin/pulls.ts';
import { registerQuarantine } from './admin/quarantine.ts';
import { registerRetention } from './admin/retention.ts';
import { offerState } from './admin/state.ts';
import { registerProgress } from './admin/studies.ts';
import { Commitments } from './commit/commitments.ts';
import { consumeEvents } from './consumers/subscribe.ts';
import { registerDicomweb } from './dicomweb/routes.ts';
import { serveStorage } from './dimse/provider.ts';
import { announcementsMigration } from './index/migrations/announcements.ts';
import { catalogMigration } from './index/migrations/catalog.ts';
import { changesMigration } from './index/migrations/changes.ts';
import { checksumsMigration } from './index/migrations/checksums.ts';
import { compactMigration } from './index/migrations/compact.ts';
import { identityMigration } from './index/migrations/identity.ts';
import { retrievalMigrations } from './index/migrations/retrieval.ts';
import { findStudyOwners } from './index/query/study-owners.ts';
import { Reclaimer } from './integrity/reclaim.ts';
import { handleJobs } from './jobs/handlers.ts';
import { GroupCommit } from './store/group-commit.ts';
import { Ingest } from './store/ingest.ts';
import { WorklistClient } from './worklist/client.ts';

export const service: ServiceDefinition = {
  name: 'storescp',
  migrations: [
    catalogMigration,
    ...retrievalMigrations,
    patientRecordsMigration,
    identityMigration,
    earlierQueuesMigration,
    compactMigration,
    checksumsMigration,
    announcementsMigration,
    changesMigration,
  ],
  async start(context) {
    const worklist = new WorklistClient(context);
    const reclaimer = new Reclaimer(context);
    const ingest = new Ingest(context, new GroupCommit(context, worklist), reclaimer);
    const commitments = new Commitments(context);

    await handleJobs(ingest, worklist, commitments);
    context.loop('reclaiming space', { intervalMs: 300_000 }, () => reclaimer.round());
    consumeEvents(context);
    context.grpc.serve(ArchiveServiceService, {
      findStudyOwners: (request) => findStudyOwners(context.database, request),
    });
    registerDicomweb(ingest);
    registerQuarantine(context, worklist);
    registerChanges(context, worklist);
    registerRetention(context);
    registerErasures(context);
    registerPulls(ingest);
    registerForwardingRoutes(context);
    registerProgress(context);
    registerMaintenance(ingest, worklist);
    createGauges(context);
    offerState(context);
    await context.listen('storage', (connection) =>
      serveStorage({ context, ingest, commitments }, connection),
    );
  },
};
