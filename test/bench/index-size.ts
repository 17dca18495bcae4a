import { sql } from '@gantry/runtime';
import { startSite } from '../support/index.ts';
import { gantryArchive } from './contenders.ts';
import { report } from './measure.ts';
import { store, writeStudies } from './studies.ts';

const IMAGES = 2000;

/** By how many bytes for each image the files of the whole database grow, with no vacuum by hand. */
export async function indexBytesPerImage(imagesInStudy: number): Promise<number> {
  const site = await startSite({ embeddedDatabase: true });
  try {
    const database = site.database('storescp');
    const size = async () =>
      (await database.query(sql`SELECT pg_database_size(current_database()) AS bytes`))[0].bytes;
    const before = await size();
    for (let sent = 0; sent < IMAGES; sent += imagesInStudy) {
      await store(gantryArchive(site), writeStudies(1, imagesInStudy));
    }
    return ((await size()) - before) / IMAGES;
  } finally {
    await site.stop();
  }
}

export async function benchmarkIndexSize(): Promise<void> {
  for (const images of [500, 100, 20]) {
    const kilobytes = (await indexBytesPerImage(images)) / 1000;
    report({
      work: `Database files for each signed image, in studies of ${images}`,
      gantry: `${kilobytes.toFixed(2)} kB`,
    });
  }
}
