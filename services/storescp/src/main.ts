import { ArchiveServiceService } from '@gantry/proto';
import { patientRecordsMigration, type ServiceDefinition, startBackfills } from '@gantry/runtime';
import { identityMigration } from './catalog/identity-schema.ts';
import { catalogMigration } from './catalog/schema.ts';
import { Commitments } from './commitment/commitments.ts';
import { compressNext } from './compression/compressor.ts';
import { announceNext } from './events/announce.ts';
import { Reclaimer } from './files/reclaim.ts';
import { startFiling } from './filing/start.ts';
import { Filer } from './ingest/filer.ts';
import { Ingest } from './ingest/ingest.ts';
import { registerMaintenance } from './maintenance/routes.ts';
import { backfills } from './maintenance/upgrade.ts';
import { WorklistClient } from './orders/worklist-client.ts';
import { registerProgress } from './progress/routes.ts';
import { startQuarantine } from './quarantine/start.ts';
import { findStudyOwners } from './query/study-owners.ts';
import { serveStorage } from './receive/provider.ts';
import { retrievalMigrations, startRetrieval } from './retrieve/start.ts';
import { startSigning } from './signing/start.ts';

export const service: ServiceDefinition = {
  name: 'storescp',
  migrations: [
    catalogMigration,
    ...retrievalMigrations,
    patientRecordsMigration,
    identityMigration,
  ],
  async start(context) {
    const worklist = new WorklistClient(context);
    const reclaimer = new Reclaimer(context);
    const ingest = new Ingest(context, new Filer(context, worklist), reclaimer);
    const commitments = new Commitments(context);

    context.loop('announcing series', { intervalMs: 500 }, () => announceNext(context));
    context.loop('compression', { intervalMs: 1_000 }, (stop) => compressNext(ingest, stop));
    context.loop('reclaiming space', { intervalMs: 300_000 }, () => reclaimer.round());

    context.grpc.serve(ArchiveServiceService, {
      findStudyOwners: (request) => findStudyOwners(context.database, request),
    });
    await startBackfills(context, backfills(context));
    startFiling(context, worklist);
    startQuarantine(context, worklist);
    startSigning(ingest);
    startRetrieval(ingest);
    registerProgress(context);
    registerMaintenance(ingest, worklist);
    await context.listen('storage', (connection) =>
      serveStorage({ context, ingest, commitments }, connection),
    );
  },
};
