import { renameSync, truncateSync } from 'node:fs';
import { generateUid, readDicom, SopClass, Tag, TransferSyntax, toDicomJson } from '@gantry/dicom';
import { transcode } from '@gantry/dicom/pixels';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startSite, type TestSite } from '../support/index.ts';
import {
  accepting,
  blobPathOf,
  compressed,
  EXPLICIT,
  fileOf,
  IMPLICIT,
  instance,
  instancePath,
  multipart,
  newSeries,
  PIXELS,
  partsOf,
  post,
  seriesPath,
  store,
  studyPath,
  uidOf,
} from './fixtures.ts';

const { JPEGLSLossless, RLELossless, JPEGBaseline8Bit, MPEG4HP41 } = TransferSyntax;
const DICOM = 'multipart/related; type="application/dicom"';
const OCTETS = 'multipart/related; type="application/octet-stream"';
const PUBLIC = 'https://pacs.example.org';
const VIEWER = 'https://viewer.example.org';

const series = newSeries();
const plain = instance({ ...series, InstanceNumber: 1 });
const reversed = Buffer.from(PIXELS).reverse();
const cine = instance({
  ...series,
  InstanceNumber: 2,
  NumberOfFrames: 2,
  PixelData: Buffer.concat([PIXELS, reversed]),
});

let site: TestSite;
beforeAll(async () => {
  site = await startSite({ spec: { http: { publicUrl: PUBLIC, corsOrigins: [VIEWER] } } });
  const fragmented = await transcode(cine, EXPLICIT, JPEGLSLossless, {
    fragmentSize: 40,
    offsetTable: false,
  });
  fragmented.setFragments(Tag.PixelData, [...fragmented.fragments(), Buffer.alloc(0)]);
  await store(site, [fileOf(plain, IMPLICIT), fileOf(fragmented, JPEGLSLossless)]);
});
afterAll(() => site?.stop());

const get = async (path, accept) => partsOf(await site.fetch(path, accepting(accept)));
const statusOf = async (path, accept = '*/*') => (await site.fetch(path, accepting(accept))).status;
const bytesOf = async (response) => Buffer.from(await response.arrayBuffer());

async function stored(attributes, transferSyntax = EXPLICIT, change = (_dataSet) => {}) {
  const dataSet = instance({ ...newSeries(), ...attributes });
  change(dataSet);
  await store(site, [fileOf(dataSet, transferSyntax)]);
  return instancePath(dataSet);
}

describe('instances', () => {
  it.each([
    [DICOM, [EXPLICIT, EXPLICIT]],
    ['multipart/related; type=application/dicom; transfer-syntax=*', [IMPLICIT, JPEGLSLossless]],
    ['*/*', [IMPLICIT, JPEGLSLossless]],
    [`${DICOM}; transfer-syntax=${RLELossless}`, [RLELossless, RLELossless]],
    [
      `${DICOM}; transfer-syntax=${EXPLICIT}, ${DICOM}; transfer-syntax=${JPEGLSLossless}`,
      [EXPLICIT, JPEGLSLossless],
    ],
  ])('come as %s asks, each labelled with its syntax', async (accept, syntaxes) => {
    const parts = await get(studyPath(series), accept);
    expect(parts.map((part) => part.type)).toEqual(
      syntaxes.map((uid) => `application/dicom; transfer-syntax=${uid}`),
    );
    for (const [index, original] of [plain, cine].entries()) {
      const { dataSet, transferSyntax } = readDicom(parts[index].body);
      expect([transferSyntax, parts[index].location]).toEqual([
        syntaxes[index],
        PUBLIC + instancePath(original),
      ]);
      expect((await transcode(dataSet, transferSyntax, EXPLICIT)).bytes(Tag.PixelData)).toEqual(
        original.bytes(Tag.PixelData),
      );
    }
  });

  it('come byte for byte in the received view, also as one file', async () => {
    const file = await bytesOf(
      await site.fetch(`${instancePath(plain)}?view=received&accept=application/dicom`),
    );
    const sent = fileOf(plain, IMPLICIT);
    expect(file.subarray(readDicom(file).dataSetOffset)).toEqual(
      sent.subarray(readDicom(sent).dataSetOffset),
    );
  });

  it('are never made lossy, and are not found under another study', async () => {
    expect(await statusOf(studyPath(series), `${DICOM}; transfer-syntax=${JPEGBaseline8Bit}`)).toBe(
      406,
    );
    expect(await statusOf(instancePath(plain).replace(series.StudyInstanceUID, '1.2'))).toBe(404);
  });

  it('come as stored when they cannot be decoded, unless another syntax is demanded', async () => {
    const fragments = [Buffer.alloc(0), Buffer.from('not JPEG')];
    const path = await stored({}, JPEGLSLossless, (dataSet) =>
      dataSet.setFragments(Tag.PixelData, fragments),
    );
    expect((await get(path, DICOM))[0].type).toContain(JPEGLSLossless);
    expect(await statusOf(path, `${DICOM}; transfer-syntax=${EXPLICIT}`)).toBe(406);
  });

  it('never look whole when a file is damaged or lost', async () => {
    const damaged = newSeries();
    const [first, second] = [1, 2].map((InstanceNumber) =>
      instance({ ...damaged, InstanceNumber }),
    );
    await store(site, [first, second]);
    truncateSync(await blobPathOf(site, second), 500);
    for (const accept of ['*/*', 'application/zip']) {
      const outcome = await site
        .fetch(studyPath(damaged), accepting(accept))
        .then(async (response) => (await bytesOf(response)) && response.status)
        .catch(() => 'cut');
      expect([500, 'cut']).toContain(outcome);
    }
    const path = await blobPathOf(site, first);
    renameSync(path, `${path}-gone`);
    expect(await statusOf(instancePath(first))).toBe(500);
  });
});

describe('metadata', () => {
  it('is whole, compressed and served without opening a file', async () => {
    const dataSet = instance({
      ...newSeries(),
      ImagePositionPatient: '1.5\\NaN\\3',
      SliceThickness: '2.5',
    });
    dataSet.set(0x00090010, 'MAKER', 'LO').set(0x00091001, Number.NaN, 'FD');
    await store(site, [dataSet]);
    const path = await blobPathOf(site, dataSet);
    renameSync(path, `${path}-gone`);
    const response = await site.fetch(`${instancePath(dataSet)}/metadata`);
    expect(response.headers.get('content-encoding')).toBe('gzip');
    expect(await response.json()).toMatchObject([
      {
        '00090010': { Value: ['MAKER'] },
        '00091001': { vr: 'FD' },
        '00180050': { Value: [2.5] },
        '00200032': { Value: [1.5, null, 3] },
        '7FE00010': { vr: 'OW', BulkDataURI: `${PUBLIC}${instancePath(dataSet)}/bulk/7FE00010` },
      },
    ]);
  });

  it('links to bulk data at any depth, whole or in a range', async () => {
    const WaveformData = Buffer.alloc(20_000, 'abcd');
    const path = await stored({ WaveformSequence: [{}, { WaveformData }] });
    const [metadata] = await site.json(`${path}/metadata`);
    const link = metadata['54000100'].Value[1]['54001010'].BulkDataURI.replace(PUBLIC, '');
    expect((await get(link, OCTETS))[0].body).toEqual(WaveformData);
    const range = await site.fetch(
      link,
      accepting('application/octet-stream', { range: 'bytes=1-2' }),
    );
    expect([range.status, await range.text()]).toEqual([206, 'bc']);
    expect((await get(`${path}/bulkdata`, OCTETS)).map((part) => part.body)).toEqual([
      WaveformData,
      PIXELS,
    ]);
    expect(await statusOf(`${path}/bulk/54000100/2/54001010`)).toBe(404);
  });
});

describe('frames', () => {
  const frames = (list) => `${instancePath(cine)}/frames/${list}`;

  it('are found in fragments without an offset table, numbered from 1, and decoded', async () => {
    expect(await get(frames('2,1'), OCTETS)).toMatchObject([
      { type: `application/octet-stream; transfer-syntax=${EXPLICIT}`, body: reversed },
      { body: PIXELS },
    ]);
    expect([await statusOf(frames(0)), await statusOf(frames(3))]).toEqual([400, 404]);
  });

  it.each([
    'multipart/related; type=application/octet-stream; transfer-syntax=*',
    'multipart/related; type="image/jls"',
    '*/*',
  ])('come as stored, with their media type, for %s', async (accept) => {
    const [part] = await get(frames(2), accept);
    expect(part.type).toBe(`image/jls; transfer-syntax=${JPEGLSLossless}`);
    expect(part.body.toString('hex')).toMatch(/^ffd8.*ffd9(00)?$/);
  });

  it('of floating-point pixels are served and rendered', async () => {
    const FloatPixelData = Buffer.from(Float32Array.of(0.5, -2).buffer);
    const path = await stored({
      Rows: 1,
      Columns: 1,
      BitsAllocated: 32,
      NumberOfFrames: 2,
      PixelData: undefined,
      FloatPixelData,
    });
    expect((await get(`${path}/frames/2`, OCTETS))[0].body.readFloatLE()).toBe(-2);
    expect(await statusOf(`${path}/rendered`)).toBe(200);
  });

  it('of a large image are read from their place', async () => {
    const frame = (fill) => Buffer.alloc(2 ** 21, fill);
    const path = await stored({
      Rows: 1024,
      Columns: 1024,
      NumberOfFrames: 2,
      PixelData: Buffer.concat([frame(1), frame(2)]),
    });
    for (const number of [2, 1])
      expect((await get(`${path}/frames/${number}`, OCTETS))[0].body.equals(frame(number))).toBe(
        true,
      );
  });

  it("pass a viewer's preflight without a token, and errors carry CORS headers", async () => {
    const asks = {
      origin: VIEWER,
      'access-control-request-method': 'GET',
      'access-control-request-headers': 'accept,authorization',
    };
    const preflight = await site.fetch(frames(1), {
      method: 'OPTIONS',
      token: null,
      headers: asks,
    });
    expect(preflight.headers.get('access-control-allow-headers')).toBe('accept,authorization');
    const allowedOrigin = async (path, origin, token?) =>
      (await site.fetch(path, { token, headers: { origin } })).headers.get(
        'access-control-allow-origin',
      );
    expect(await allowedOrigin(frames(1), VIEWER)).toBe(VIEWER);
    expect(await allowedOrigin(frames(9), VIEWER)).toBe(VIEWER);
    expect(await allowedOrigin(frames(1), VIEWER, null)).toBe(VIEWER);
    expect(await allowedOrigin(frames(1), 'https://other.example.org')).toBeNull();
  });
});

describe('rendering', () => {
  it('makes a JPEG by default, and a PNG of the size that is asked for', async () => {
    const jpeg = await site.fetch(`${instancePath(plain)}/rendered`);
    expect([jpeg.headers.get('content-type'), (await bytesOf(jpeg)).readUInt16BE()]).toEqual([
      'image/jpeg',
      0xffd8,
    ]);
    const png = await bytesOf(
      await site.fetch(
        `${instancePath(cine)}/frames/2/rendered?viewport=40,16&window=40,400,linear`,
        accepting('image/png'),
      ),
    );
    expect([png.toString('latin1', 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual([
      'PNG',
      16,
      16,
    ]);
    expect(
      await get(`${seriesPath(series)}/rendered`, 'multipart/related; type=image/png'),
    ).toHaveLength(3);
    for (const path of [studyPath(series), seriesPath(series), instancePath(cine)])
      expect(await statusOf(`${path}/thumbnail`)).toBe(200);
  });

  it.each(['annotation=patient', 'iccprofile=yes'])(
    'ignores %s, and says so (A13)',
    async (query) => {
      const response = await site.fetch(`${instancePath(plain)}/rendered?${query}`);
      expect([response.status, response.headers.get('warning')]).toEqual([
        200,
        expect.stringContaining(query.split('=')[0]),
      ]);
    },
  );

  it.each(['window=40', 'viewport=9999,9999', 'quality=0'])('refuses %s', async (query) => {
    expect(await statusOf(`${instancePath(plain)}/rendered?${query}`)).toBe(400);
  });

  it('shows a report as HTML in which its text stays text', async () => {
    const ConceptNameCodeSequence = [
      { CodeValue: '121071', CodingSchemeDesignator: 'DCM', CodeMeaning: 'Finding' },
    ];
    const path = await stored({
      ...{
        SOPClassUID: SopClass.BasicTextSRStorage,
        PixelData: undefined,
        ValueType: 'CONTAINER',
        ConceptNameCodeSequence,
      },
      ContentSequence: [
        {
          RelationshipType: 'CONTAINS',
          ValueType: 'TEXT',
          ConceptNameCodeSequence,
          TextValue: '<script>',
        },
      ],
    });
    const response = await site.fetch(`${path}/rendered`, accepting('text/html'));
    expect(response.headers.get('content-security-policy')).toContain('sandbox');
    expect(await response.text()).toContain('&lt;script&gt;');
    expect(await statusOf(`${path}/thumbnail`)).toBe(404);
  });

  it('gives a PDF and a video as they are', async () => {
    const pdf = await stored({
      ...{ SOPClassUID: SopClass.EncapsulatedPDFStorage, PixelData: undefined },
      ...{
        MIMETypeOfEncapsulatedDocument: 'application/pdf',
        EncapsulatedDocument: Buffer.from('%PDF-'),
        EncapsulatedDocumentLength: 5,
      },
    });
    expect(await (await site.fetch(`${pdf}/rendered`, accepting('application/pdf'))).text()).toBe(
      '%PDF-',
    );
    const video = await stored(
      { SOPClassUID: SopClass.VideoEndoscopicImageStorage, NumberOfFrames: 50 },
      MPEG4HP41,
      (dataSet) => dataSet.setFragments(Tag.PixelData, [Buffer.alloc(0), Buffer.from('ftypisom')]),
    );
    const response = await site.fetch(`${video}/rendered`);
    expect([response.headers.get('content-type'), await response.text()]).toEqual([
      'video/mp4',
      'ftypisom',
    ]);
  });

  it('dumps an instance as text', async () => {
    expect(await (await site.fetch(`${instancePath(plain)}/dump`)).text()).toMatch(
      /^\(0010,0010\) PN \[TEST\^ALPHA\] +# +10, 1 PatientName$/m,
    );
  });
});

describe('STOW-RS', () => {
  const send = (contentType, body) =>
    site.fetch('/dicomweb/studies', {
      method: 'POST',
      headers: { 'content-type': contentType },
      body,
    });

  it.each([
    'multipart/related; type=application/dicom; boundary="edge"',
    'multipart/related;boundary=edge;type="application/dicom"',
  ])('takes %s', async (contentType) => {
    const dataSet = instance(newSeries());
    const response = await send(
      contentType,
      multipart([['Content-Type: application/dicom', await compressed(dataSet, RLELossless)]]),
    );
    expect(response.status).toBe(200);
    expect((await response.json())['00081199'].Value).toMatchObject([
      {
        '00081155': { Value: [uidOf(dataSet)] },
        '00081190': { Value: [PUBLIC + instancePath(dataSet)] },
      },
    ]);
  });

  it('tells of each instance: stored, of another study, or no DICOM at all', async () => {
    const own = newSeries();
    const [good, foreign] = [instance(own), instance(newSeries())];
    const response = await post(site, [Buffer.alloc(300_000, 'junk'), foreign, good], {
      path: studyPath(own),
    });
    expect(response.status).toBe(202);
    expect(await response.json()).toMatchObject({
      '00081198': { Value: [{ '00081155': { Value: [uidOf(foreign)] } }] },
      '00081199': { Value: [{ '00081155': { Value: [uidOf(good)] } }] },
      '0008119A': { Value: [{ '00081197': { Value: [0xc000] } }] },
    });
    expect(await statusOf(instancePath(foreign))).toBe(404);
    expect((await post(site, [foreign], { path: studyPath(own) })).status).toBe(409);
  });

  it('keeps nothing of a part that is cut off, and refuses other bodies', async () => {
    const dataSet = instance(newSeries());
    const body = multipart([['Content-Type: application/dicom', fileOf(dataSet)]]);
    expect((await send(`${DICOM}; boundary=edge`, body.subarray(0, -10))).status).toBe(400);
    expect(await statusOf(instancePath(dataSet))).toBe(404);
    expect((await send(DICOM, body)).status).toBe(400);
    expect((await send('application/json', '{}')).status).toBe(415);
  });

  it('makes an instance of a JPEG and its metadata, without coding it again', async () => {
    const jpeg = await bytesOf(await site.fetch(`${instancePath(plain)}/rendered?viewport=24,24`));
    const metadata = (BulkDataURI) => ({
      '00080016': { vr: 'UI', Value: [SopClass.SecondaryCaptureImageStorage] },
      '00080018': { vr: 'UI', Value: [generateUid()] },
      '00100020': { vr: 'LO', Value: ['PHOTO'] },
      '7FE00010': { vr: 'OB', BulkDataURI },
    });
    const response = await send(
      'multipart/related; type="application/dicom+json"; boundary=edge',
      multipart([
        [
          'Content-Type: application/dicom+json',
          JSON.stringify([metadata('photo'), metadata('missing')]),
        ],
        ['Content-Type: image/jpeg\r\nContent-Location: photo', jpeg],
      ]),
    );
    const answer = await response.json();
    expect([response.status, answer['00081198'].Value.length]).toEqual([202, 1]);
    const [part] = await get(
      answer['00081199'].Value[0]['00081190'].Value[0].replace(PUBLIC, ''),
      DICOM,
    );
    const { dataSet, transferSyntax } = readDicom(part.body);
    expect([transferSyntax, dataSet.number(Tag.Rows)]).toEqual([JPEGBaseline8Bit, 24]);
    expect(
      dataSet.fragments()[1].includes(jpeg.subarray(jpeg.indexOf(Buffer.of(0xff, 0xda)))),
    ).toBe(true);
  });

  it.each([
    ['application/octet-stream', EXPLICIT],
    ['image/jls', JPEGLSLossless],
  ])(
    'joins metadata and frames of type %s, and answers in XML on request',
    async (type, syntax) => {
      const dataSet = cine.clone().assign({ ...newSeries(), SOPInstanceUID: generateUid() });
      const metadata = toDicomJson(dataSet, { maxInlineBytes: 0, bulkDataUri: () => 'pixels' });
      const frames = await get(
        `${instancePath(cine)}/frames/1,2`,
        `multipart/related; type="${type}"`,
      );
      const body = multipart([
        ...frames.map((frame) => [`Content-Type: ${type}\r\nContent-Location: pixels`, frame.body]),
        ['Content-Type: application/dicom+json', JSON.stringify([metadata])],
      ]);
      const headers = {
        'content-type': 'multipart/related; type="application/dicom+json"; boundary=edge',
        accept: 'application/dicom+xml',
      };
      const response = await site.fetch('/dicomweb/studies', { method: 'POST', headers, body });
      expect(await response.text()).toContain(`<Value number="1">${uidOf(dataSet)}</Value>`);
      expect((await get(instancePath(dataSet), '*/*'))[0].type).toContain(syntax);
      expect((await get(`${instancePath(dataSet)}/frames/2`, OCTETS))[0].body).toEqual(reversed);
    },
  );
});
