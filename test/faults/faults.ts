import { once } from 'node:events';
import { get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { readDicom, SopClass, Tag, TransferSyntax, writeDataSet } from '@gantry/dicom';
import { connect } from '@gantry/dimse';
import { serviceNames } from '@gantry/site';
import { expect } from 'vitest';
import { Scanner } from '../../cli/src/demo/scanner.ts';
import { ctImage, syntheticExam } from '../../cli/src/demo/synthetic.ts';
import { command, servicesAgree } from '../outages/support.ts';
import { type Replica, type SeparateServices, waitFor } from '../support/index.ts';
import { pixelHash } from './ledger.ts';
import type { Rig } from './rig.ts';
import { PATIENCE_MS } from './workload.ts';

/** Resolves when the fault has ended, or has become lasting. What it returns is done after the recovery. */
export type Fault = (rig: Rig) => Promise<(() => unknown) | undefined>;

function untilRequestsFail({ workload }: Rig, count: number) {
  const goal = workload.failures + count;
  return waitFor('requests to fail', () => workload.failures >= goal, PATIENCE_MS);
}

/** Stops a storescp in the middle of one image, of an association that has more to send. */
async function stopDuringTransfer({ site }: Rig, replica: Replica) {
  const exam = syntheticExam();
  const association = await connect({
    ...{ host: '127.0.0.1', port: replica.ports.storage },
    ...{ callingAeTitle: 'ROLLING', calledAeTitle: 'GANTRY' },
    contexts: [
      {
        abstractSyntax: SopClass.CTImageStorage,
        transferSyntaxes: [TransferSyntax.ExplicitVRLittleEndian],
      },
    ],
  });
  let stopped: ReturnType<SeparateServices['remove']> | undefined;
  async function* interrupted(bytes: Buffer) {
    yield bytes.subarray(0, bytes.length - 1000);
    stopped ??= site.remove(replica, 'SIGTERM');
    const reached = `http://127.0.0.1:${replica.ports.http}/`;
    await waitFor('the drain', () =>
      fetch(reached).then(
        () => false,
        () => true,
      ),
    );
    yield bytes.subarray(-1000);
  }
  for (const slice of [1, 2, 3]) {
    const image = ctImage(exam, slice, 512);
    const { status } = await association.store(association.context(SopClass.CTImageStorage), {
      sopInstanceUid: image.string(Tag.SOPInstanceUID) ?? '',
      data: interrupted(writeDataSet(image)),
    });
    expect(status).toBe(0);
  }
  await association.release();
  return stopped;
}

/** The steps of docs/kubernetes/backup.md. */
async function restore(rig: Rig) {
  const { site, postgres, workload } = rig;
  const since = new Date().toISOString();
  const sinceExam = workload.ledger.length;
  const backup = await postgres.backUp();
  await workload.progress(3);
  await workload.stop();
  await Promise.all([...site.replicas].map((replica) => site.remove(replica, 'SIGTERM')));
  await postgres.restore(backup);
  await rig.startOnNewTopics();

  const succeed = async (...args: string[]) => {
    const { code, stdout, stderr } = await command(site, ...args);
    expect(code, stdout + stderr).toBe(0);
  };
  await succeed('archive', 'reindex');
  await workload.sendAgain(Math.max(0, sinceExam - 3));
  await succeed('republish', '--since', new Date(Date.parse(since) - 30_000).toISOString());
  await servicesAgree(site, PATIENCE_MS);
  workload.start();
}

/** Its pause is longer than the S3 client bears silence, and other work goes on meanwhile. */
async function readSlowly({ site }: Rig) {
  const exam = syntheticExam();
  const image = ctImage(exam, 1, 3600);
  await new Scanner(site.endpoints, exam).send([image]);
  const path = `/dicomweb/studies/${exam.studyInstanceUid}/series/${exam.seriesInstanceUid}/instances/${image.string(Tag.SOPInstanceUID)}`;
  const headers = { authorization: `Bearer ${site.endpoints.token}`, accept: 'application/dicom' };
  const [response] = await once(get(site.urlOf(path), { headers }), 'response');
  const chunks = [];
  for await (const chunk of response) if (chunks.push(chunk) === 1) await sleep(22_000);
  expect(pixelHash(readDicom(Buffer.concat(chunks)).dataSet)).toBe(pixelHash(image));
}

const silencing =
  (linkOf): Fault =>
  async (rig) => {
    linkOf(rig).silence();
    return () => linkOf(rig).forget();
  };

export const faults: Record<string, Fault> = {
  ...Object.fromEntries(
    serviceNames.map((service) => [
      `kill ${service}`,
      async ({ site }: Rig) => {
        await site.remove(site.of(service)[0], 'SIGKILL');
        await site.add(service);
      },
    ]),
  ),
  /** Its kernel goes on answering keepalives. */
  async 'freeze a replica'({ site, random }) {
    const replica = [...site.replicas][Math.floor(random() * site.replicas.size)];
    console.log(`Freezing ${replica.service}`);
    replica.process.child.kill('SIGSTOP');
    site.replicas.delete(replica);
    await site.add(replica.service);
    return () => replica.process.stop('SIGKILL');
  },
  async 'roll the replicas'(rig) {
    const { site } = rig;
    for (const old of [...site.replicas]) {
      await site.add(old.service);
      const stopped =
        old.service === 'storescp' ? stopDuringTransfer(rig, old) : site.remove(old, 'SIGTERM');
      expect((await stopped)?.code, old.service).toBe(0);
    }
  },
  async 'crash PostgreSQL'(rig) {
    await rig.postgres.server.stop('SIGQUIT');
    await untilRequestsFail(rig, 3);
    await rig.postgres.server.start();
  },
  'silence PostgreSQL': silencing(({ postgres }) => postgres.link),
  async 'fail PostgreSQL over'({ postgres }) {
    await postgres.failOver();
    return () => postgres.link.forget();
  },
  'restore PostgreSQL': restore,
  async 'stop Kafka'({ kafka, workload }) {
    await kafka.stop();
    await workload.progress(3);
    await kafka.start();
  },
  'silence Kafka': silencing(({ kafka }) => kafka.link),
  async 'fail S3'(rig) {
    rig.s3Link.set('fail');
    await untilRequestsFail(rig, 2);
    rig.s3Link.set('pass');
  },
  async 'stall S3'({ s3Link, random }) {
    s3Link.set('stall');
    // The length of the fault, not a wait for anything.
    await sleep(2_000 + random() * 8_000);
    s3Link.set('pass');
  },
  'silence S3': silencing(({ s3Link }) => s3Link),
  'read slowly': readSlowly,
};
