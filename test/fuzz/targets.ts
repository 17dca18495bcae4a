import assert from 'node:assert/strict';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import {
  DicomError,
  readDicom,
  scanDicom,
  stringifyDicomJson,
  TransferSyntax,
  toDicomJson,
  writeDicom,
} from '@gantry/dicom';
import { chooseTransferSyntax, serveAssociation } from '@gantry/dimse';
import { FrameReader, formatAck, Hl7Error, parseMessage, readAck, splitBatch } from '@gantry/hl7';
import { localConfiguration } from '@gantry/site';
import { ctImage, orderMessage, syntheticExam } from '../../cli/src/demo/synthetic.ts';
import * as wire from '../../packages/dimse/src/testing/scripted-peer.ts';
import { explain } from '../../services/hl7-gateway/src/explain.ts';
import { structuredReport } from '../observability/eventful-exam.ts';

export interface Target {
  seeds: Buffer[];
  tokens: Buffer[];
  /** Throws on anything but a result or the parser's own kind of error. */
  check(bytes: Buffer): Promise<void> | void;
}

const exam = syntheticExam({ familyName: 'Müller' });
const latin1 = (texts: string[]) => texts.map((text) => Buffer.from(text, 'latin1'));
const hex = (texts: string[]) => texts.map((text) => Buffer.from(text, 'hex'));

async function unless<Result>(expected: new (...all) => Error, work: () => Result) {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof expected)) throw error;
  }
}

const order = orderMessage(exam, 'b7ad6b7169203331');
const as = (type: string, more: string) => order.replace('ORM^O01^ORM_O01', type) + more;
const site = localConfiguration();

const hl7: Target = {
  seeds: [
    order,
    as('OMI^O23', 'TQ1|||||||202601011200||S\rIPC|A1^X|R1|1.2.3|S1|CT|P^p^L|N||CT1~CT2\r'),
    as('ADT^A40', 'MRG|OLD^^^X\r'),
    as('ORU^R01', 'OBX|1|NM|1^a^LN||1.50|kg|1-2|H|||F\rOBX|2|TX|2||a\\.br\\b\\X41\\\rNTE|1||n\r'),
    as('SIU^S12', 'SCH|1|2|||||||30|MIN|^^^202601011200\rAIS|1||c|202601011200|||30|MIN\r'),
    as('DFT^P03', 'FT1|1|t||20260101||CG|c^d|||2|10.5&EUR\r'),
    as('MFN^M02', 'MFI|PRA||UPD|||AL\rMFE|MAD|1||k\rSTF|k|1|TEST^DOC\r'),
    `FHS|^~\\&\rBHS|^~\\&\r${order}BTS|1\rFTS|1\r`,
  ].map((text) => Buffer.from(text)),
  tokens: latin1([
    ...'|^~\\&\r\n\0\x0b\x1c',
    '""',
    '\\X',
    '\\E\\',
    'MSH|',
    '-9999',
    '\x1b$B',
    '__proto__',
  ]),
  async check(bytes) {
    new FrameReader().push(bytes);
    for (const one of (await unless(Hl7Error, () => splitBatch(bytes)))?.messages ?? []) {
      const message = await unless(Hl7Error, () => parseMessage(one));
      assert.equal(readAck(parseMessage(formatAck(message, { code: 'AE' }))).code, 'AE');
      await unless(Hl7Error, () => explain(one, site.spec));
    }
  },
};

const syntaxes = [
  TransferSyntax.ImplicitVRLittleEndian,
  TransferSyntax.ExplicitVRLittleEndian,
  TransferSyntax.ExplicitVRBigEndian,
  TransferSyntax.DeflatedExplicitVRLittleEndian,
];
const japanese = { SpecificCharacterSet: ['', 'ISO 2022 IR 87'], PatientName: 'Shiken=試験' };
const dataSets = [ctImage(exam, 1, 4), structuredReport(exam, 'text').assign(japanese)];
const fragments = [Buffer.alloc(4), Buffer.alloc(20, 1)];

const dicom: Target = {
  seeds: [
    ...syntaxes.flatMap((transferSyntax) =>
      dataSets.map((dataSet) => writeDicom({ dataSet, transferSyntax })),
    ),
    writeDicom({
      dataSet: ctImage(exam, 1, 4).setFragments(0x7fe00010, fragments),
      transferSyntax: TransferSyntax.RLELossless,
    }),
  ],
  tokens: [
    ...hex(['feff00e0ffffffff', 'feff0de000000000', 'feffdde000000000', '1b2442']),
    ...hex(['4000 30a7 5351 0000 ffffffff feff00e0 ffffffff'.replaceAll(' ', '')]),
    ...latin1(['SQ', 'UN', 'OB', 'OW', 'AT', 'FD', 'PN', 'DS', 'UV', '\\', 'NaN']),
  ],
  async check(bytes) {
    const read = await unless(DicomError, () => readDicom(bytes));
    const cut = bytes.length >> 1;
    const chunks = [bytes.subarray(0, cut), bytes.subarray(cut)];
    const scanned = await unless(DicomError, () => scanDicom(chunks));
    assert.equal(Boolean(scanned), Boolean(read), 'streamed and whole reading must agree');
    await unless(DicomError, () => readDicom(bytes, { tolerant: true }));
    if (!read) return;
    JSON.parse(stringifyDicomJson(toDicomJson(read.dataSet)));
    await unless(DicomError, () => writeDicom(read));
  },
};

const data = (context: number, control: number, bytes: Buffer) =>
  wire.pdu(4, wire.pdv(context, control, bytes));
const user = [
  wire.item(0x53, wire.u16(4), wire.u16(4)),
  wire.item(0x54, wire.u16(wire.CT.length), wire.CT, Buffer.of(1, 1)),
];
const server = createServer({ allowHalfOpen: true }).listen(0, '127.0.0.1').unref();
const succeed = async (request) => {
  await request.data?.bytes();
  return { status: 0 };
};

const pdu: Target = {
  seeds: [
    [
      wire.associateRequest({ user }),
      data(1, 3, wire.storeCommand()),
      data(1, 2, Buffer.alloc(16)),
    ],
    [wire.associateRequest(), data(3, 3, wire.findCommand()), data(3, 2, Buffer.alloc(8))],
  ].map((parts) => Buffer.concat([...parts, data(3, 3, wire.cancelCommand()), wire.RELEASE])),
  tokens: [
    wire.RELEASE,
    wire.item(0x40),
    wire.item(0x20),
    wire.item(0x58),
    data(1, 0, Buffer.of()),
  ],
  async check(bytes) {
    const { port } = server.address() as AddressInfo;
    const client = connect(port, '127.0.0.1').on('error', () => {});
    const [socket] = await once(server, 'connection');
    client.resume().end(bytes);
    const { end, detail } = await serveAssociation(socket, {
      accept: () => ({
        context: (proposed) => chooseTransferSyntax(proposed, () => true),
        handlers: { store: succeed, find: succeed },
      }),
    });
    client.destroy();
    socket.destroy();
    assert.notEqual(end, 'aborted', detail);
  },
};

export const targets = { hl7, dicom, pdu };
