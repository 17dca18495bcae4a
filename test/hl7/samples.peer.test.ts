import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import {
  hasSamples,
  peer,
  python,
  runOk,
  sharedDirectory,
  startSite,
  type TestSite,
  waitFor,
} from '../support/index.ts';

// One sample asks for no acknowledgement at all; this sender gets one for every message.
const senders = [
  { name: 'article', application: 'SendingApp', fieldMap: { PatientName: 'PID-6' } },
  { name: 'samples', ackMode: 'Original' },
];
let site: TestSite;
beforeAll(async () => {
  site = await startSite({ spec: { hl7: { senders } } });
});
afterAll(() => site?.stop());

const SEND_FILES = `
import glob, json, re, sys, hl7, hl7.client
results = []
with hl7.client.MLLPClient("127.0.0.1", int(sys.argv[1])) as client:
    for path in sorted(glob.glob(sys.argv[2])):
        raw = open(path, "rb").read()
        sent = hl7.parse(re.sub("[\\r\\n]+", "\\r", raw.decode("utf-8-sig", "replace")))
        answer = client.send(b"\\x0b" + raw + b"\\x1c\\r")
        assert answer[:1] == b"\\x0b" and answer[-3:] == b"\\r\\x1c\\r", path
        ack = hl7.parse(answer[1:-2].decode("latin-1"))
        fields = lambda message, *numbers: [str(message.segment("MSH")[n]) for n in numbers]
        assert fields(ack, 5, 6, 11, 12) == fields(sent, 3, 4, 11, 12), path
        assert [str(ack.segment("MSA")[2])] == fields(sent, 10), path
        results.append({"path": path, "type": ack["MSH.9.1"], "msa": str(ack.segment("MSA"))})
print(json.dumps(results))
`;

test.runIf(hasSamples)(
  'python-hl7 gets a well-formed AA for every sample, sent as it is saved',
  async () => {
    const pattern = join(sharedDirectory, 'hl7-samples', '*', '*.hl7');
    const results = JSON.parse(await python(SEND_FILES, [`${site.endpoints.hl7.port}`, pattern]));
    expect(results.length).toBeGreaterThan(75);
    expect(results.filter(({ type, msa }) => type !== 'ACK' || !msa.startsWith('MSA|AA|'))).toEqual(
      [],
    );
  },
);

test.runIf(hasSamples)(
  "with a field map, findscu finds the article's order under the name in PID-6",
  async () => {
    const article = readFileSync(join(sharedDirectory, 'reference', 'orm-to-worklist.txt'), 'utf8');
    const source =
      'import sys, hl7.client as c; print(c.MLLPClient("127.0.0.1", int(sys.argv[1])).send_message(sys.argv[2]))';
    const text = /^MSH\|.*?^ZDS\|[^\n]*/ms.exec(article)[0].replaceAll('\n', '\r');
    expect(await python(source, [`${site.endpoints.hl7.port}`, text])).toContain('MSA|AA|168715');
    const { host, port, aeTitle } = site.endpoints.worklist;
    const keys = ['PatientName', '(0040,0100)[0].ScheduledStationAETitle=dorara.CT.1'].flatMap(
      (key) => ['-k', key],
    );
    await waitFor('the worklist item', async () => {
      const { stderr } = await runOk(peer('findscu'), [
        '-W',
        '-aec',
        aeTitle,
        ...keys,
        host,
        `${port}`,
      ]);
      return stderr.includes('[DOE^JOHN]');
    });
  },
);

test.runIf(hasSamples)('the conformance profile is well-formed XML', async () => {
  const input = await (await site.fetch('/messaging/conformance.xml', { token: null })).text();
  const source =
    'import sys, xml.etree.ElementTree as t; print(len(t.parse(sys.stdin).findall("HL7v2xStaticDef")))';
  expect(await python(source, [], { input })).toBe('53\n');
});
