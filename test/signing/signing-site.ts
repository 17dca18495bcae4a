import { readFileSync, writeFileSync } from 'node:fs';
import { generateUid, readDicom, Tag, writeDicom } from '@gantry/dicom';
import { findSignatures } from '@gantry/dicom/signature';
import { peer, python, run, type TestSite } from '../support/index.ts';

/** Sends each file's data set as it is, which DCMTK's storescu does not. */
const SEND = `
import sys, pydicom, pynetdicom
pynetdicom._config.STORE_SEND_CHUNKED_DATASET = True
port, title, *paths = sys.argv[1:]
ae = pynetdicom.AE(title)
for meta in map(pydicom.filereader.read_file_meta_info, paths):
    ae.add_requested_context(meta.MediaStorageSOPClassUID, meta.TransferSyntaxUID)
association = ae.associate("127.0.0.1", int(port), ae_title="GANTRY")
print(*(association.send_c_store(path).Status for path in paths))
association.release()`;

export function signingSite(site: TestSite, path: (name: string) => string) {
  /** A copy of a file in a study of its own. */
  function image(from: string, attributes = {}) {
    const object = readDicom(readFileSync(from));
    const [study, series, uid] = [generateUid(), generateUid(), generateUid()];
    const identity = { StudyInstanceUID: study, SeriesInstanceUID: series, SOPInstanceUID: uid };
    object.dataSet.assign({ PatientID: uid, AccessionNumber: '', ...identity, ...attributes });
    const file = path(`${uid}.dcm`);
    writeFileSync(file, writeDicom(object));
    return { file, uid, url: `/dicomweb/studies/${study}/series/${series}/instances/${uid}` };
  }

  async function send(images: { file: string }[], title = 'SCANNER') {
    const files = images.map(({ file }) => file);
    const statuses = await python(SEND, [`${site.endpoints.storage.port}`, title, ...files]);
    return statuses.trim().split(' ').map(Number);
  }

  /** Retrieves with WADO-RS, and asks DCMTK. */
  async function retrieve({ url }: { url: string }, { syntax = '', checks = ['+rg'] } = {}) {
    const wish = syntax && `; transfer-syntax=${syntax}`;
    const accept = `multipart/related; type="application/dicom"${wish}`;
    const response = await site.fetch(url, { headers: { accept } });
    const body = Buffer.from(await response.arrayBuffer());
    if (!response.ok) throw new Error(`WADO-RS answered ${response.status}: ${body}`);
    const bytes = body.subarray(body.indexOf('\r\n\r\n') + 4, body.lastIndexOf('\r\n--'));
    writeFileSync(path('retrieved.dcm'), bytes);
    const args = ['+cf', site.endpoints.signerCa, ...checks, path('retrieved.dcm')];
    const { code, stderr } = await run(peer('dcmsign'), args);
    const object = readDicom(bytes);
    const items = findSignatures(object.dataSet).map(({ item }) => item);
    const purposes = items.map((item) =>
      item.item(Tag.DigitalSignaturePurposeCodeSequence)?.string(Tag.CodeValue),
    );
    return { code, stderr, ...object, items, purposes };
  }

  async function metric(pattern: string) {
    return Number(new RegExp(`^${pattern}.* (\\S+)$`, 'm').exec(await site.metrics())?.[1]);
  }

  return { image, send, retrieve, metric };
}
