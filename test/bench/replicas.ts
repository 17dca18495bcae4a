import { join } from 'node:path';
import { EmbeddedPostgres } from '../../cli/src/postgres/embedded.ts';
import { SeparateServices, temporaryDirectory } from '../support/index.ts';
import { gantryArchive, settled } from './contenders.ts';
import { inTurns, report, shown } from './measure.ts';
import { checkStored, store, writeStudies } from './studies.ts';

export async function benchmarkReplicas(): Promise<void> {
  const postgres = await EmbeddedPostgres.start(join(temporaryDirectory(), 'postgres'));
  const site = new SeparateServices({ databaseUrl: postgres.url });
  await site.start();
  const archive = gantryArchive(site);

  // Straight to the replicas: the test's load balancer would be the slowest part.
  const sending = async () => {
    const studies = writeStudies(8, 100);
    const ports = site.of('storescp').map((replica) => replica.ports.storage);
    const rate = await store(archive, studies, (index) => ports[index % ports.length]);
    await settled(site);
    await checkStored(archive, studies);
    return rate;
  };
  const { one } = await inTurns(3, { one: sending });
  await site.add('storescp');
  const { two } = await inTurns(3, { two: sending });
  report({
    work: 'C-STORE, eight storescu, two storescp replicas',
    gantry: shown(two, '/s'),
    against: `one replica ${shown(one, '/s')}`,
    ratio: two / one,
  });
  await site.stop();
  await postgres.stop();
}
