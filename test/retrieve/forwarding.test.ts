import { Tag } from '@gantry/dicom';
import { Status } from '@gantry/dimse';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import { instance, newSeries, store, uidOf } from './fixtures.ts';
import { type Receiver, startReceiver } from './receiver.ts';

const FORWARDS = '/archive/v1/forwards';

let site: TestSite;
let pacs: Receiver;
let research: Receiver;
beforeAll(async () => {
  [pacs, research] = [await startReceiver(), await startReceiver()];
  const at = ({ port }) => ({ host: '127.0.0.1', port });
  site = await startSite({
    spec: {
      forwarding: [
        { name: 'ct', destination: 'PACS', modalities: ['CT'], maxRetrySeconds: 1 },
        { name: 'mr', destination: 'PACS', modalities: ['MR'], maxAttempts: 2, maxRetrySeconds: 1 },
        { name: 'later', destination: 'PACS', modalities: ['US'], delaySeconds: 3600 },
        { name: 'research', destination: 'RESEARCH', callingAeTitles: ['TRIAL'], view: 'Received' },
      ],
    },
    devices: {
      pacs: { aeTitle: 'PACS', address: at(pacs) },
      research: { aeTitle: 'RESEARCH', address: at(research) },
    },
  });
});
beforeEach(() => pacs.reset());
afterAll(async () => {
  await site?.stop();
  pacs?.stop();
  research?.stop();
});

async function arrive(Modality, subject = 'CT01') {
  const series = newSeries({ Modality });
  const image = instance(series);
  await store(site, [image], { token: await site.token('user/*.*', { subject }) });
  return { uid: uidOf(image), studyInstanceUid: series.StudyInstanceUID };
}

const copyAt = (receiver, { uid }) =>
  waitFor('the copy', () => receiver.received.find((each) => each.uid === uid));
const listed = async ({ studyInstanceUid }) =>
  (await site.json(`${FORWARDS}?studyInstanceUid=${studyInstanceUid}`)).forwards;
const listedAs = (image, check) =>
  waitFor('the listing', async () => (await listed(image)).find(check));
const act = (path, body) =>
  site.json(FORWARDS + path, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  });

describe('forwarding', () => {
  it('sends to each destination the view of its rule, even while another hangs', async () => {
    let release = (_status) => {};
    const released = new Promise((resolve) => {
      release = resolve;
    });
    pacs.answer = () => released;
    const image = await arrive('CT', 'TRIAL');
    expect((await copyAt(research, image)).dataSet.has(Tag.DigitalSignaturesSequence)).toBe(false);
    release(0);
    expect((await copyAt(pacs, image)).dataSet.has(Tag.DigitalSignaturesSequence)).toBe(true);
    await waitFor('an empty queue', async () => (await listed(image)).length === 0);
  });

  it('leaves alone what no rule names, and what came from the destination', async () => {
    const others = [await arrive('XA'), await arrive('CT', 'PACS')];
    expect([await listed(others[0]), await listed(others[1])]).toEqual([[], []]);
    const wanted = await arrive('CT');
    await copyAt(pacs, wanted);
    expect(pacs.received.map((each) => each.uid)).toEqual([wanted.uid]);
  });

  it('sends each instance once, also one that is signed on its way', async () => {
    const series = newSeries();
    const images = Array.from({ length: 40 }, () => instance(series));
    await store(site, images);
    const study = { studyInstanceUid: series.StudyInstanceUID };
    await waitFor('an empty queue', async () => (await listed(study)).length === 0);
    expect(pacs.received.map((each) => each.uid)).toEqual(images.map(uidOf));
  });

  it("waits for a rule's delay, which a forward by hand does not", async () => {
    const image = await arrive('US');
    await listedAs(
      image,
      ({ nextAttemptAt }) => Date.parse(nextAttemptAt) > Date.now() + 3_000_000,
    );
    expect(pacs.received).toEqual([]);
    expect(
      await act('', { destination: 'PACS', studyInstanceUid: image.studyInstanceUid }),
    ).toEqual({ instances: 1 });
    await copyAt(pacs, image);
    await expect(
      act('', { destination: 'NOWHERE', studyInstanceUid: image.studyInstanceUid }),
    ).rejects.toThrow('422');
  });

  it('lists a forward as failed after its last attempt, to be retried or discarded', async () => {
    pacs.answer = () => Status.OutOfResources;
    const [retried, discarded] = [await arrive('MR'), await arrive('MR')];
    for (const image of [retried, discarded]) {
      expect(await listedAs(image, ({ state }) => state === 'failed')).toMatchObject({
        ...{ destination: 'PACS', instances: 1, attempts: 2, error: 'the receiver answered A700' },
      });
    }
    expect(await site.metrics()).toMatch(/gantry_forwards\{device="pacs",state="failed".*\} 2/);
    const token = await site.token('gantry/operations.read');
    expect((await site.fetch(`${FORWARDS}/retry`, { method: 'POST', token })).status).toBe(403);
    pacs.reset();
    expect(
      await act('/discard', { destination: 'PACS', studyInstanceUid: discarded.studyInstanceUid }),
    ).toEqual({ instances: 1 });
    expect(await act('/retry', { state: 'failed' })).toEqual({ instances: 1 });
    await copyAt(pacs, retried);
  });

  it('keeps trying across a kill and a restart', async () => {
    pacs.answer = ({ association }) => association.abort() ?? Status.ProcessingFailure;
    const image = await arrive('CT');
    await listedAs(image, ({ attempts }) => attempts > 0);
    await site.kill();
    pacs.reset();
    await site.start();
    await copyAt(pacs, image);
  });

  it('fails at once what the destination has no context for, and what no rule wants any more', async () => {
    pacs.takes = () => false;
    const refused = await listedAs(await arrive('CT'), ({ state }) => state === 'failed');
    expect(refused).toMatchObject({
      attempts: 1,
      error: expect.stringContaining('takes no transfer syntax'),
    });
    pacs.reset();
    pacs.answer = () => Status.OutOfResources;
    const image = await arrive('CT');
    await site.configure({});
    expect((await listedAs(image, ({ state }) => state === 'failed')).error).toContain(
      'no forwarding rule',
    );
  });
});
