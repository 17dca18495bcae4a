import { join } from 'node:path';
import { EmbeddedPostgres } from '../../cli/src/postgres/embedded.ts';
import { SeparateServices, temporaryDirectory } from '../support/index.ts';
import { gantryArchive } from './contenders.ts';
import { inTurns, reportBeside } from './measure.ts';
import { store, writeStudies } from './studies.ts';

export async function benchmarkReplicas(): Promise<void> {
  const postgres = await EmbeddedPostgres.start(join(temporaryDirectory(), 'postgres'));
  const site = new SeparateServices({ databaseUrl: postgres.url });
  await site.start();
  const archive = gantryArchive(site);

  // Straight to the replicas: the test's load balancer would be the slowest part.
  const sending = () => {
    const ports = site.of('storescp').map((replica) => replica.ports.storage);
    return store(archive, writeStudies(8, 100), (index) => ports[index % ports.length]);
  };
  const { one } = await inTurns(3, { one: sending });
  await site.add('storescp');
  const { two } = await inTurns(3, { two: sending });
  reportBeside('Eight storescu, two storescp replicas', '/s', two, one, 'one replica');
  await site.stop();
  await postgres.stop();
}
