import { startKafka, startS3, startSite } from '../support/index.ts';
import { gantryArchive } from './contenders.ts';
import { inTurns, reportBeside } from './measure.ts';
import { orderRate } from './orders.ts';
import { store, writeStudies } from './studies.ts';

/** What a cluster uses, beside what `gantry up` does. */
export async function benchmarkBackends(): Promise<void> {
  const plain = await startSite({ embeddedDatabase: true });

  const kafka = await startKafka();
  const withKafka = await startSite({
    embeddedDatabase: true,
    env: { GANTRY_KAFKA_BROKERS: kafka.broker },
  });
  const orders = await inTurns(3, {
    kafka: () => orderRate(withKafka),
    plain: () => orderRate(plain),
  });
  reportBeside(
    'HL7 orders, with events through Kafka',
    '/s',
    orders.kafka,
    orders.plain,
    'through PostgreSQL',
  );
  await withKafka.stop();
  await kafka.stop();

  const s3 = await startS3();
  const withS3 = await startSite({ embeddedDatabase: true, ...s3.manifests });
  const images = await inTurns(3, {
    s3: () => store(gantryArchive(withS3), writeStudies(8, 100)),
    plain: () => store(gantryArchive(plain), writeStudies(8, 100)),
  });
  reportBeside(
    'Eight storescu, with images in S3',
    '/s',
    images.s3,
    images.plain,
    'in a directory',
  );
  await Promise.all([withS3.stop(), plain.stop()]);
  await s3.stop();
}
