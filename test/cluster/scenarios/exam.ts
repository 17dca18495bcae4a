import { randomBytes } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serviceNames } from '@gantry/site';
import { expect, test } from 'vitest';
import { temporaryDirectory } from '../../support/index.ts';
import { eventually, inside, kubectl } from './context.ts';
import {
  archivedInstances,
  imaging,
  modality,
  podLives,
  podsOf,
  search,
  signatureVerifies,
  siteIsReady,
} from './general.ts';

/** Waits until FHIR has the study with all its images, and returns all that match its UID. */
function inFhir({ study, instances }) {
  return eventually('the ImagingStudy', async () => {
    const found = await search(`ImagingStudy?identifier=urn:oid:${study}`);
    return found[0].numberOfInstances >= instances.length && found;
  });
}

export default function exam() {
  test('a whole exam passes through the Services as one trace', async () => {
    const traceId = randomBytes(16).toString('hex');
    const sent = await modality('exam', 'A1', `00-${traceId}-${randomBytes(8).toString('hex')}-01`);
    const [study] = await inFhir(sent);
    const [patient] = await search(`Patient?identifier=${sent.patient}`);
    const [order] = await search(`ServiceRequest?patient=${patient.id}`);
    expect(study.subject.reference).toBe(`Patient/${patient.id}`);
    expect(study.basedOn[0].reference).toBe(`ServiceRequest/${order.id}`);
    await signatureVerifies(sent);
    await eventually('the transfer in the audit trail', async () =>
      JSON.stringify(await search(`AuditEvent?patient=${patient.id}&_count=100`)).includes(
        '110104',
      ),
    );
    await eventually('spans of all six services in the trace', async () => {
      const spans = (await inside.spans()).filter((span) => span.traceId === traceId);
      const missing = serviceNames.filter(
        (name) => !spans.some(({ service }) => service.endsWith(name)),
      );
      if (missing.length > 0) throw new Error(`no span of ${missing}`);
      return true;
    });
  });

  test('with Kafka stopped all is acknowledged, and then arrives once', async () => {
    const lives = await podLives();
    await inside.stopKafka();
    const sent = await modality('order', 'A2')
      .then(async (acknowledged) => {
        expect(await archivedInstances(acknowledged.study)).toEqual(
          acknowledged.instances.toSorted(),
        );
        expect(await search(`Patient?identifier=${acknowledged.patient}`)).toEqual([]);
        await imaging.condition('hospitalsites', 'general', 'Ready', 'KafkaUnusable');
        return acknowledged;
      })
      .finally(() => inside.startKafka());

    expect(await inFhir(sent)).toMatchObject([{ numberOfInstances: 3 }]);
    const orders = await eventually('the order', async () => {
      const [patient] = await search(`Patient?identifier=${sent.patient}`);
      const found = await search(`ServiceRequest?patient=${patient.id}`);
      return found.length > 0 && found;
    });
    expect(orders).toHaveLength(1);
    expect(await search(`Patient?identifier=${sent.patient}`)).toHaveLength(1);
    await signatureVerifies(sent);
    await siteIsReady();
    expect(await podLives()).toEqual(lives);
  });

  test('`kubectl rollout restart` during a transfer fails no image and loses none', async () => {
    const flags = temporaryDirectory();
    const old = (await podsOf('storescp')).map(({ metadata }) => metadata.name);
    async function restartMeanwhile() {
      await eventually('the transfer', async () => existsSync(join(flags, 'begun')));
      await eventually('the CT to show as connected', async () => {
        return (await imaging.get('modalityaes', 'ct-1')).status.connection === 'Connected';
      });
      const deployment = ['deployment/general-storescp', '--namespace=imaging'];
      await kubectl('rollout', 'restart', ...deployment);
      await kubectl('rollout', 'status', ...deployment);
    }
    const [sent] = await Promise.all([
      modality('stream', 'A3', flags),
      restartMeanwhile().finally(() => writeFileSync(join(flags, 'stop'), '')),
    ]);
    await eventually('the old pods to end', async () =>
      (await imaging.names('pods')).every((name) => !old.includes(name)),
    );
    expect(await archivedInstances(sent.study)).toEqual(sent.instances.toSorted());
    expect(await inFhir(sent)).toMatchObject([{ numberOfInstances: sent.instances.length }]);
    await signatureVerifies(sent);
    await siteIsReady();
  });
}
