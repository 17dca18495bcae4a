import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryDirectory } from '../../support/index.ts';
import { directoryOfRelease, releases } from '../../upgrade/releases.ts';
import { releaseImage } from '../rig/image.ts';
import {
  CHART,
  eventually,
  forgetCalls,
  helm,
  IMAGE,
  inside,
  kubectl,
  namespaced,
  OPERATOR,
  operatorCalls,
  secret,
} from './context.ts';
import {
  archivedInstances,
  device,
  deviceIsReady,
  forgetToken,
  imaging,
  modality,
  podsOf,
  search,
  signatureVerifies,
  siteIsReady,
} from './general.ts';
import { general } from './start-site.ts';

const chart = (verb: string, path: string, tag: string) =>
  helm(
    ...[verb, 'gantry', path, '--namespace', OPERATOR, '--wait', '--timeout=5m'],
    `--set=image.repository=localhost/gantry,image.tag=${tag},pollSeconds=2,replicas=1`,
  );

/** The images of each workload's ready pods. */
async function readyImages() {
  const images = new Map<string, Set<string>>();
  for (const { metadata, spec, status } of await imaging.list('pods')) {
    const workload = metadata.labels['gantry.health/workload'];
    if (status.containerStatuses?.[0].ready)
      images.set(workload, (images.get(workload) ?? new Set()).add(spec.containers[0].image));
  }
  return images;
}

/** Leaves the cluster as it found it, but for the namespaces. */
export default function releaseUpgrade() {
  test.each(releases)(
    'a site of %s is upgraded while orders and images keep coming',
    async (commit) => {
      await inside.addImage(`localhost/gantry:${commit}`, await releaseImage(commit));
      await chart('install', join(directoryOfRelease(commit), 'charts', 'gantry'), commit);
      const [{ kafka, s3 }, site] = [await inside.backends(), await general()];
      site.spec.kafka.topicPrefix = site.spec.blobStore.s3.prefix = `of-${commit}`;
      await imaging.apply(
        secret('database', { uri: await inside.createDatabase(`of_${commit}`) }),
        secret('kafka', { password: kafka.password, 'ca.crt': kafka.ca }),
        secret('s3', s3.secrets.s3),
        site,
        device('ct-1', { aeTitle: 'CT01', modalities: ['CT'] }),
      );
      await Promise.all([siteIsReady(), deviceIsReady('ct-1')]);
      const exams = [await modality('exam', 'BEFORE')];

      const flags = temporaryDirectory();
      const sideBySide = new Set<string>();
      async function upgrade() {
        await eventually('the transfer', async () => existsSync(join(flags, 'begun')));
        await chart('upgrade', CHART, IMAGE.split(':')[1]);
        // The old archive goes on serving the long association, for as long as that lasts.
        await eventually('the old pods to be told to stop', async () => {
          for (const [workload, own] of await readyImages())
            if (own.size > 1) sideBySide.add(workload);
          const staying = (await imaging.list('pods')).filter(
            ({ metadata }) => !metadata.deletionTimestamp,
          );
          return staying.every(({ spec }) => spec.containers[0].image === IMAGE);
        });
      }
      async function examine() {
        while (!existsSync(join(flags, 'stop')))
          exams.push(await modality('exam', `DURING${exams.length}`));
      }
      const [streamed] = await Promise.all([
        modality('stream', 'STREAM', flags),
        examine(),
        upgrade().finally(() => writeFileSync(join(flags, 'stop'), '')),
      ]);
      await siteIsReady();
      expect(sideBySide.size).toBe(6);

      for (const sent of [streamed, ...exams]) {
        expect(await archivedInstances(sent.study)).toEqual(sent.instances.toSorted());
        await eventually(`${sent.patient} in FHIR`, async () => {
          const [study] = await search(`ImagingStudy?identifier=urn:oid:${sent.study}`);
          const orders = await search(
            `ServiceRequest?patient=${study.subject.reference}&status=completed`,
          );
          return (
            study.numberOfInstances === sent.instances.length &&
            orders.length === (sent === streamed ? 0 : 1)
          );
        });
        await signatureVerifies(sent);
      }
      const [{ metadata }] = await podsOf('fhir-api');
      const inPod = (command: string) =>
        inside.exec(metadata.name, [
          ...['sh', '-c'],
          `GANTRY_TOKEN=$(gantry token --scope 'gantry/operations.read gantry/operations.write') gantry ${command}`,
        ]);
      const url = '--url http://general-fhir-api.imaging.svc:8080';
      expect((await inPod(`republish ${url}`)).code).toBe(0);
      await eventually('the services to agree', async () => {
        const { code, stdout, stderr } = await inPod(`reconcile ${url}`);
        if (code !== 0) throw new Error(stdout + stderr);
        return true;
      });
      expect((await inPod('audit verify')).stdout).toContain('no faults');
      expect(Object.values(await inside.logs()).join()).not.toContain('is parked');

      expect((await operatorCalls()).filter(({ code }) => code === 403)).toEqual([]);

      await kubectl('delete', 'hospitalsites,modalityaes,secrets', '--all', '--namespace=imaging');
      await helm('uninstall', 'gantry', '--namespace', OPERATOR);
      await kubectl('delete', 'crds', '--all');
      await eventually(
        'the pods to end',
        async () =>
          (await imaging.names('pods')).length +
            (await namespaced(OPERATOR).names('pods')).length ===
          0,
      );
      forgetToken();
      await forgetCalls();
    },
  );
}
