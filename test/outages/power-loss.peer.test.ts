// A copy of a loop device's file holds what the kernel has given the disk, and nothing that is still
// in the file system's cache: the state after a power cut.

import { mkdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Tag } from '@gantry/dicom';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Scanner } from '../../cli/src/demo/scanner.ts';
import { ctImage } from '../../cli/src/demo/synthetic.ts';
import { retrieve } from '../ingest/images.ts';
import {
  peer,
  run,
  runOk,
  startSite,
  type TestSite,
  temporaryDirectory,
  waitFor,
} from '../support/index.ts';
import { placeOrder, reachesWorklist, servicesAgree } from './support.ts';

vi.setConfig({ testTimeout: 240_000 });

async function mounted(file: string) {
  const directory = `${file}.mounted`;
  mkdirSync(directory);
  // The journal is committed only when someone asks.
  await runOk('mount', ['-o', 'loop,commit=600', file, directory]);
  onTestFinished(() => runOk('umount', ['--lazy', directory]));
  const device = (await runOk('findmnt', ['-n', '-o', 'SOURCE', directory])).stdout.trim();
  const counters = join('/sys/block', basename(realpathSync(device)), 'stat');
  return {
    data: join(directory, 'site'),
    activity: () => readFileSync(counters, 'utf8').trim().split(/ +/).slice(4, 9).join(),
  };
}

/** Orders and images from several devices, until the site stops answering. */
function work(site: TestSite) {
  const acknowledged = { exams: [], images: [] };
  const scan = async () => {
    for (;;) {
      const exam = await placeOrder(site);
      acknowledged.exams.push(exam);
      const images = Array.from({ length: 15 }, (_, index) => ctImage(exam, index + 1, 256));
      let stored = 0;
      await new Scanner(site.endpoints, exam).send(images, () =>
        acknowledged.images.push(images[stored++]),
      );
    }
  };
  return { acknowledged, ended: Promise.allSettled([scan(), scan(), scan()]) };
}

/** Returns a site that runs on the disk as the cut left it, and what had been acknowledged by then. */
async function cutPower(env?: Record<string, string>) {
  const [disk, copy] = ['disk', 'copy'].map((name) => join(temporaryDirectory(), name));
  await runOk('truncate', ['--size=600M', disk]);
  await runOk(peer('mkfs.ext4'), ['-q', '-E', 'lazy_itable_init=0,lazy_journal_init=0', disk]);
  const { data, activity } = await mounted(disk);
  // Or not even the database's password would be left.
  if (env) await (await startSite({ data, embeddedDatabase: true })).stop();
  const site = await startSite({ data, embeddedDatabase: true, env });
  // The manifest is the test's own file. All else is left to Gantry.
  await runOk('sync', [join(data, 'site.yaml'), data]);

  const { acknowledged, ended } = work(site);
  await waitFor('transfers', () => acknowledged.images.length >= 100);
  const [server] = readFileSync(join(data, 'postgres', 'data', 'postmaster.pid'), 'utf8').split(
    '\n',
  );
  const children = async () => (await runOk('pgrep', ['-P', server])).stdout.trim().split('\n');
  const signal = (pids, name) => pids.map((pid) => run('kill', [`-${name}`, `${pid}`]));
  site.process.child.kill('SIGSTOP');
  process.kill(Number(server), 'SIGSTOP');
  const stopped = await children();
  await Promise.all(signal(stopped, 'STOP'));
  await waitFor('a copy during which the disk was still', async () => {
    const before = activity();
    await runOk('cp', ['--sparse=always', disk, copy]);
    return activity() === before;
  });
  await Promise.all(signal([server, ...stopped], 'KILL'));
  await site.kill();
  await ended;

  const after = await startSite({ data: (await mounted(copy)).data, embeddedDatabase: true });
  onTestFinished(() => after.stop());
  const lost = [];
  for (const image of acknowledged.images) {
    const pixels = await retrieve(after, image).then(
      (file) => file.bytes(Tag.PixelData),
      () => undefined,
    );
    if (!pixels?.equals(image.bytes(Tag.PixelData))) lost.push(image.string(Tag.SOPInstanceUID));
  }
  return { after, lost, exams: acknowledged.exams };
}

test('every order and image that was acknowledged survives a power cut in mid-transfer', async () => {
  const { after, lost, exams } = await cutPower();
  expect(lost).toEqual([]);
  for (const exam of exams) await reachesWorklist(after, exam);
  await servicesAgree(after);
});

test('the same test finds images lost when eatmydata takes the syncs away', async () => {
  const { stdout } = await runOk(peer('eatmydata'), ['sh', '-c', 'echo $LD_PRELOAD']);
  const { lost } = await cutPower({ LD_PRELOAD: stdout.trim() });
  expect(lost.length).toBeGreaterThan(0);
});
