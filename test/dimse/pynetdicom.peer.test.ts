import { once } from 'node:events';
import { createServer } from 'node:net';
import { DataSet, readDataSet, SopClass, Tag, TransferSyntax, writeDataSet } from '@gantry/dicom';
import { chooseTransferSyntax, connect, Status, serveAssociation } from '@gantry/dimse';
import { expect, test } from 'vitest';
import { freePort, python, pythonPath, start } from '../support/index.ts';

const IMPLICIT = TransferSyntax.ImplicitVRLittleEndian;
const CT = SopClass.CTImageStorage;
const GET = SopClass.StudyRootQueryRetrieveInformationModelGet;
const MOVE = SopClass.StudyRootQueryRetrieveInformationModelMove;
const FILM_SESSION = '1.2.840.10008.5.1.1.1';
const encode = (attributes) => writeDataSet(DataSet.of(attributes), IMPLICIT);

test('pynetdicom gets an instance by C-GET and an event report, both on its own association', async () => {
  const statuses = [];
  const handlers = {
    async get({ association, pending }) {
      await pending({ remaining: 1, completed: 0, failed: 0, warning: 0 });
      const context = association.terms.contexts.find(({ roles }) => roles?.scp);
      const data = encode({ SOPClassUID: CT, SOPInstanceUID: '1.2.3', PatientID: 'GOT' });
      statuses.push((await association.store(context, { sopInstanceUid: '1.2.3', data })).status);
      return { status: Status.Success, completed: 1, failed: 0, warning: 0 };
    },
    nAction({ association, answered, context, sopInstanceUid }) {
      const report = { sopInstanceUid, eventTypeId: 2, data: encode({ TransactionUID: '1.9' }) };
      void answered
        .then(() => association.nEventReport(context, report))
        .then(({ status }) => statuses.push(status));
      return { status: Status.Success };
    },
  };
  const accept = () => ({ context: (proposed) => chooseTransferSyntax(proposed), handlers });
  const server = createServer((socket) => serveAssociation(socket, { accept }));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const script = `
import queue, sys, threading
from pydicom import Dataset
from pynetdicom import AE, evt, build_role
COMMIT, reported = "1.2.840.10008.1.20.1", queue.Queue()
ae = AE()
for uid in ["${GET}", "${CT}", COMMIT]: ae.add_requested_context(uid, "${IMPLICIT}")
def store(event): print(event.dataset.PatientID); return 0xB000
def report(event): print(event.event_type, event.event_information.TransactionUID); return 0, None
def sent(event):
    if type(event.message).__name__ == "N_EVENT_REPORT_RSP": reported.put(threading.current_thread())
association = ae.associate("127.0.0.1", int(sys.argv[1]), ext_neg=[build_role("${CT}", scp_role=True)],
    evt_handlers=[(evt.EVT_C_STORE, store), (evt.EVT_N_EVENT_REPORT, report), (evt.EVT_DIMSE_SENT, sent)])
keys = Dataset(); keys.QueryRetrieveLevel = "STUDY"
for status, _ in association.send_c_get(keys, "${GET}"):
    print(f"{status.Status:04X}", status.NumberOfCompletedSuboperations)
association.send_n_action(keys, 1, COMMIT, COMMIT + ".1")
reported.get(timeout=30).join(10)  # pynetdicom can hang if it releases while that thread lives
association.release()`;
  const output = await python(script, [String(server.address().port)]).finally(() =>
    server.close(),
  );
  expect(output).toBe('FF00 0\nGOT\n0000 1\n2 1.9\n');
  expect(statuses[0]).toBe(0xb000);
});

test("the SCU uses pynetdicom's C-GET, C-MOVE and every N-service", async () => {
  const script = `
import sys
from pydicom import Dataset
from pydicom.dataset import FileMetaDataset
from pynetdicom import AE, evt
def data(**values):
    made = Dataset(); made.update(values); return made
def get(event):
    image = data(SOPClassUID="${CT}", SOPInstanceUID="1.2.3")
    image.file_meta = FileMetaDataset(data(TransferSyntaxUID="${IMPLICIT}"))
    yield 1
    yield 0xFF00, image
def move(event): print(event.move_destination, flush=True); yield None, None
ae = AE()
for uid in ["${GET}", "${MOVE}", "${FILM_SESSION}"]: ae.add_supported_context(uid)
ae.add_supported_context("${CT}", scu_role=True, scp_role=True)
said = lambda text: (0, data(PatientID=str(text)))
ae.start_server(("127.0.0.1", int(sys.argv[1])), block=False, evt_handlers=[
    (evt.EVT_C_GET, get), (evt.EVT_C_MOVE, move), (evt.EVT_N_DELETE, lambda e: 0x0112),
    (evt.EVT_N_CREATE, lambda e: said(e.request.AffectedSOPInstanceUID)),
    (evt.EVT_N_SET, lambda e: said(e.modification_list.PatientID)),
    (evt.EVT_N_GET, lambda e: said(e.attribute_identifiers[1].json_key)),
    (evt.EVT_N_ACTION, lambda e: said(e.action_type)),
    (evt.EVT_N_EVENT_REPORT, lambda e: said(e.event_type))])
print("ready", flush=True)
import time; time.sleep(600)`;
  const port = await freePort();
  const scp = start(pythonPath, ['-c', script, String(port)]);
  await scp.until('the SCP', () => scp.output().includes('ready'));
  const received = [];
  const association = await connect({
    host: '127.0.0.1',
    port,
    callingAeTitle: 'GANTRY',
    calledAeTitle: 'PYNETDICOM',
    contexts: [GET, MOVE, FILM_SESSION, CT].map((abstractSyntax) => ({
      abstractSyntax,
      transferSyntaxes: [IMPLICIT],
      roles: abstractSyntax === CT ? { scu: false, scp: true } : undefined,
    })),
    window: { invoked: 4, performed: 4 },
    handlers: {
      store: ({ sopInstanceUid }) => ({ status: received.push(sopInstanceUid) && Status.Success }),
    },
  });
  expect(association.terms.maxInvoked).toBe(1);
  const data = encode({ PatientID: 'SENT' });
  const all = async (responses) => {
    const statuses = [];
    for await (const { status } of responses) statuses.push(status);
    return statuses;
  };
  expect(await all(association.get(association.context(GET), { data }))).toEqual([0xff00, 0]);
  expect(received).toEqual(['1.2.3']);
  expect(
    await all(association.move(association.context(MOVE), { data, destination: 'ELSEWHERE' })),
  ).toEqual([0xa801]);

  const context = association.context(FILM_SESSION);
  const instance = { sopInstanceUid: '1.5', data };
  const responses = await Promise.all([
    association.nCreate(context, instance),
    association.nSet(context, instance),
    association.nGet(context, {
      sopInstanceUid: '1.5',
      attributeIdentifiers: [Tag.PatientID, Tag.PatientSex],
    }),
    association.nAction(context, { ...instance, actionTypeId: 3 }),
    association.nEventReport(context, { ...instance, eventTypeId: 4 }),
  ]);
  const said = responses.map((response) =>
    readDataSet(response.data, IMPLICIT).text(Tag.PatientID),
  );
  expect(said).toEqual(['1.5', 'SENT', '00100040', '3', '4']);
  expect((await association.nDelete(context, { sopInstanceUid: '1.5' })).status).toBe(0x0112);
  expect((await association.release()).end).toBe('released');
  expect((await scp.stop()).stdout).toContain('ELSEWHERE');
});
