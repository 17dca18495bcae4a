// Small images are digested for their signature as they arrive, some time before they are signed.
import { Tag, writeDataSet } from '@gantry/dicom';
import { findSignatures, verifySignature } from '@gantry/dicom/signature';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { sendHl7 } from '../fhir/client.ts';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import { associate, CT, EXPLICIT, image, newSeries, retrieve, signed, uidOf } from './images.ts';

let site: TestSite;
beforeAll(async () => {
  site = await startSite({ spec: { issuerOfPatientId: 'GEN' } });
});
afterAll(() => site.stop());

it.each([
  ['left as they are', 'TEST^ALPHA'],
  ['corrected in that time', 'RENAMED^ALPHA'],
])('gives valid signatures to small and large images that are %s', async (_, name) => {
  const series = newSeries();
  const adt = (named) =>
    sendHl7(site, 'ADT^A08', `PID|||${series.PatientID}||${named}||19700101`, 'PV1||O');
  await adt(series.PatientName);
  const images = [32, 32, 1024, 32].map((side) => image(series, side));
  // Signing waits for more images while the association is open.
  const association = await associate(site);
  const store = (one) =>
    association.store(association.context(CT), {
      sopInstanceUid: uidOf(one),
      data: writeDataSet(one, EXPLICIT),
    });
  await store(images[0]);
  await signed(site, images[0]);
  for (const one of images.slice(1)) await store(one);
  await adt(name);
  await waitFor(
    'the name',
    async () => (await retrieve(site, images[0])).string(Tag.PatientName) === name,
  );
  await association.release();

  for (const one of images) {
    await signed(site, one);
    const [signature] = findSignatures(await retrieve(site, one));
    const verdict = await verifySignature(signature, { trust: { authorities: [] } });
    expect(verdict.dataProblem).toBeUndefined();
  }
});
