import { truncateSync } from 'node:fs';
import { allStorageClasses, SopClass, Tag, TransferSyntax } from '@gantry/dicom';
import { Status } from '@gantry/dimse';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { freePort, startSite, type TestSite } from '../support/index.ts';
import {
  blobPathOf,
  compressed,
  EXPLICIT,
  fileOf,
  IMPLICIT,
  instance,
  newSeries,
  PIXELS,
  store,
  uidOf,
} from './fixtures.ts';
import { ask, type Receiver, startReceiver } from './receiver.ts';

const { JPEG2000Lossless, MPEG4HP41 } = TransferSyntax;

let site: TestSite;
let receiver: Receiver;
beforeAll(async () => {
  receiver = await startReceiver();
  const at = (port) => ({ host: '127.0.0.1', port });
  site = await startSite({
    spec: { retrieval: { progressSeconds: 1 } },
    devices: {
      receiver: { aeTitle: 'RECEIVER', address: at(receiver.port) },
      off: { aeTitle: 'OFF', address: at(await freePort()) },
      viewer: { aeTitle: 'VIEWER', allow: ['Query', 'Retrieve'] },
      latin: { aeTitle: 'LATIN', allow: ['Query'], characterSet: 'ISO_IR 100' },
    },
  });
});
beforeEach(() => receiver.reset());
afterAll(async () => {
  await site?.stop();
  receiver?.stop();
});

async function study(count, attributes = (_index) => ({})) {
  const series = newSeries();
  const images = Array.from({ length: count }, (_, at) =>
    instance({ ...series, InstanceNumber: at + 1, ...attributes(at) }),
  );
  await store(site, images);
  return { series, images, keys: { StudyInstanceUID: series.StudyInstanceUID } };
}

const final = async (...args: Parameters<typeof ask>) => (await ask(...args)).at(-1);
const failedUids = (response) => response.dataSet.strings(Tag.FailedSOPInstanceUIDList);

describe('C-FIND', () => {
  it('returns exactly the keys, with counts, in a character set that the device reads', async () => {
    const { series } = await study(2, () => ({ PatientName: 'TËST^ÄNNE' }));
    const keys = {
      PatientID: series.PatientID,
      PatientName: null,
      NumberOfStudyRelatedInstances: null,
      StudyID: null,
    };
    const [match, end] = await ask(site, 'find', keys, { caller: 'LATIN' });
    expect([match.status, end.status]).toEqual([Status.Pending, Status.Success]);
    expect(match.dataSet.elements.map(({ tag }) => match.dataSet.text(tag))).toEqual([
      ...[
        'ISO_IR 100',
        'STUDY',
        'GANTRY',
        'TËST^ÄNNE',
        series.PatientID,
        series.StudyInstanceUID,
        undefined,
        '2',
      ],
    ]);
    const [unicode] = await ask(site, 'find', keys);
    expect(unicode.dataSet.string(Tag.SpecificCharacterSet)).toBe('ISO_IR 192');
  });

  it('flags a key that it does not match on, and names a malformed one', async () => {
    const { keys } = await study(1);
    expect((await ask(site, 'find', { ...keys, KVP: 1 }))[0].status).toBe(
      Status.PendingWithUnsupportedKeys,
    );
    expect(await final(site, 'find', { StudyDate: 'today' })).toMatchObject({
      status: 0xa900,
      offendingElements: [Tag.StudyDate],
    });
    expect((await final(site, 'find', { QueryRetrieveLevel: 'PATIENT' })).status).toBe(0xa900);
  });

  it('keeps to the levels of the Patient/Study Only model', async () => {
    const { series } = await study(1);
    const options = { sopClass: SopClass.PatientStudyOnlyQueryRetrieveInformationModelFind };
    const at = (QueryRetrieveLevel) =>
      ask(site, 'find', { QueryRetrieveLevel, PatientID: series.PatientID }, options);
    expect((await at('PATIENT')).map(({ status }) => status)).toEqual([
      Status.Pending,
      Status.Success,
    ]);
    expect((await at('SERIES')).map(({ status }) => status)).toEqual([0xa900]);
  });

  it('is refused, as is retrieval, to a device without the permission', async () => {
    await expect(ask(site, 'find', {}, { caller: 'RECEIVER' })).rejects.toThrow(
      'No presentation context',
    );
    await expect(ask(site, 'move', {}, { caller: 'LATIN' })).rejects.toThrow(
      'No presentation context',
    );
  });
});

describe('C-MOVE', () => {
  it('reports progress on a timer while the destination is slow, and names the originator', async () => {
    const { keys } = await study(1);
    let release = (_status) => {};
    receiver.answer = () =>
      new Promise((resolve) => {
        release = resolve;
      });
    const responses = await ask(site, 'move', keys, { onResponse: () => release(0) });
    expect(responses[0]).toMatchObject({ status: Status.Pending, remaining: 1, completed: 0 });
    expect(responses.at(-1)).toMatchObject({ status: Status.Success, completed: 1, failed: 0 });
    expect(receiver.received[0].command.moveOriginatorAeTitle).toBe('VIEWER');
  });

  it('goes on after a read fails midway, and ends with true counts and the failed UIDs', async () => {
    const large = { Rows: 2048, Columns: 1024, PixelData: Buffer.alloc(2 ** 22) };
    const { keys, images } = await study(4, (at) => (at === 1 ? large : {}));
    await ask(site, 'move', keys);
    receiver.reset();
    truncateSync(await blobPathOf(site, images[1]), 3 * 2 ** 20);
    receiver.answer = ({ sopInstanceUid }) =>
      sopInstanceUid === uidOf(images[3]) ? Status.OutOfResources : 0;
    const end = await final(site, 'move', keys);
    expect(end).toMatchObject({ status: 0xb000, completed: 2, failed: 2, warning: 0 });
    expect(failedUids(end)).toEqual([uidOf(images[1]), uidOf(images[3])]);
    expect(receiver.associations).toHaveLength(2);
  });

  it('sends what is stored when it is taken, decodes it when not, and counts what cannot be', async () => {
    const series = newSeries();
    const video = instance({ ...series, InstanceNumber: 2 }).setFragments(Tag.PixelData, [
      Buffer.alloc(0),
      Buffer.alloc(8),
    ]);
    await store(site, [
      await compressed(instance(series), JPEG2000Lossless),
      fileOf(video, MPEG4HP41),
    ]);
    const keys = { StudyInstanceUID: series.StudyInstanceUID };
    await ask(site, 'move', keys);
    expect(receiver.received.map((each) => each.transferSyntax)).toEqual([
      JPEG2000Lossless,
      MPEG4HP41,
    ]);
    receiver.reset();
    receiver.takes = (uid) => uid === IMPLICIT;
    const end = await final(site, 'move', keys);
    expect([end.status, end.completed, failedUids(end)]).toEqual([0xb000, 1, [uidOf(video)]]);
    expect(receiver.received[0].dataSet.bytes(Tag.PixelData)).toEqual(PIXELS);
  });

  it('opens a second association when 128 contexts do not suffice', async () => {
    const classes = allStorageClasses().filter((each) => !each.nonPatient && !each.retired);
    const { keys } = await study(65, (at) => ({ SOPClassUID: classes[at].uid }));
    expect(await final(site, 'move', keys)).toMatchObject({
      status: Status.Success,
      completed: 65,
    });
    expect(receiver.associations.map((each) => each.contexts.length)).toEqual([128, 2]);
  });

  it('stops at a cancel, and tells what remains', async () => {
    const { keys } = await study(20);
    const cancel = new AbortController();
    receiver.answer = () => {
      cancel.abort();
      return 0;
    };
    const end = await final(site, 'move', keys, { signal: cancel.signal });
    expect(end).toMatchObject({
      status: Status.Cancel,
      completed: receiver.received.length,
      remaining: 20 - receiver.received.length,
    });
  });

  it('tells an unknown destination from one that is down, and never moves without a key', async () => {
    const { keys, images } = await study(2);
    expect((await final(site, 'move', keys, { destination: 'NOWHERE' })).status).toBe(
      Status.MoveDestinationUnknown,
    );
    const down = await final(site, 'move', keys, { destination: 'OFF' });
    expect([down.status, down.failed, failedUids(down)]).toEqual([0xa702, 2, images.map(uidOf)]);
    expect((await final(site, 'move', { StudyInstanceUID: '*' })).status).toBe(0xa900);
    expect(await final(site, 'move', { StudyInstanceUID: '1.2' })).toMatchObject({
      status: 0,
      completed: 0,
    });
  });

  it('never mixes the patients of two issuers', async () => {
    const { series } = await study(1);
    await store(site, [
      instance(newSeries({ PatientID: series.PatientID, IssuerOfPatientID: 'OTHER' })),
    ]);
    const keys = { QueryRetrieveLevel: 'PATIENT', PatientID: series.PatientID };
    const options = { sopClass: SopClass.PatientRootQueryRetrieveInformationModelMove };
    expect((await final(site, 'move', keys, options)).errorComment).toContain('IssuerOfPatientID');
    expect(
      (await final(site, 'move', { ...keys, IssuerOfPatientID: 'OTHER' }, options)).completed,
    ).toBe(1);
  });
});

describe('C-GET', () => {
  it('counts an instance as failed when the requester has no context for its class', async () => {
    const { keys, images } = await study(2, (at) =>
      at ? { SOPClassUID: SopClass.MRImageStorage } : {},
    );
    const contexts = [
      {
        abstractSyntax: SopClass.CTImageStorage,
        transferSyntaxes: [EXPLICIT],
        roles: { scu: false, scp: true },
      },
    ];
    const end = await final(site, 'get', keys, { contexts, store: receiver.store });
    expect([end.status, end.completed, failedUids(end)]).toEqual([0xb000, 1, [uidOf(images[1])]]);
    expect(receiver.received.map((each) => each.uid)).toEqual([uidOf(images[0])]);
  });
});
