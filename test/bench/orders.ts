import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { MllpClient } from '@gantry/hl7';
import { sql } from '@gantry/runtime';
import { Scanner } from '../../cli/src/demo/scanner.ts';
import { orderMessage, syntheticExam } from '../../cli/src/demo/synthetic.ts';
import { freePort, start, startSite, type TestSite, waitForPort } from '../support/index.ts';
import { settled } from './contenders.ts';
import {
  inTurns,
  milliseconds,
  percentile,
  report,
  reportBeside,
  shown,
  until,
} from './measure.ts';

const ORDERS = 1_000;

const newExams = () => Array.from({ length: ORDERS }, () => syntheticExam());

/** Each is sent when the last is answered. Returns orders a second, until `done` has resolved. */
async function sendOrders(
  endpoint: { host: string; port: number },
  exams = newExams(),
  done?: () => Promise<void>,
) {
  const messages = exams.map((exam) => orderMessage(exam));
  const client = new MllpClient(endpoint);
  const elapsed = await milliseconds(async () => {
    for (const message of messages) assert.ok((await client.send(message)).accepted);
    await done?.();
  });
  client.close();
  return (ORDERS / elapsed) * 1000;
}

/** Orders a second, until all are on the worklist and in FHIR. */
export async function orderRate(site: TestSite): Promise<number> {
  // Counting costs the site more than a search does, so it begins once the last order has arrived.
  const exams = newExams();
  const { accessionNumber: last } = exams[ORDERS - 1];
  const arrived = async () =>
    (await site.database('mwl-scp').query(sql`SELECT FROM steps WHERE accession = ${last}`))
      .length > 0 &&
    (await site.json(`/fhir/r5/ServiceRequest?identifier=${last}&_summary=count`)).total > 0;
  const counts = async () => [
    (await site.database('mwl-scp').query(sql`SELECT count(*) FROM steps`))[0].count,
    (await site.json('/fhir/r5/ServiceRequest?_summary=count')).total,
  ];
  const expected = (await counts()).map((count) => count + ORDERS);
  const rate = await sendOrders(site.endpoints.hl7, exams, async () => {
    await until(arrived, 20);
    await until(async () => isDeepStrictEqual(await counts(), expected), 50);
  });
  await settled(site);
  return rate;
}

/** From the time at which every tenth order is due to be sent, until a C-FIND shows it. */
async function delaysToWorklist(site: TestSite, perSecond: number) {
  const client = new MllpClient(site.endpoints.hl7);
  const delays: Promise<number>[] = [];
  // Each side loads its DIMSE library at its first association.
  await new Scanner(site.endpoints, syntheticExam()).findOrder();
  const started = performance.now();
  for (let index = 0; index < 3 * ORDERS; index++) {
    const exam = syntheticExam();
    const due = started + (1000 * index) / perSecond;
    if (due > performance.now()) await sleep(due - performance.now());
    assert.ok((await client.send(orderMessage(exam))).accepted);
    if (index % 10 !== 0) continue;
    const listed = sleep(50).then(() =>
      until(() => new Scanner(site.endpoints, exam).findOrder(), 25),
    );
    delays.push(listed.then(() => performance.now() - due));
  }
  client.close();
  return Promise.all(delays);
}

export async function benchmarkOrders(): Promise<void> {
  const site = await startSite({ embeddedDatabase: true });
  const port = await freePort();
  const script = join(import.meta.dirname, 'baseline-listener.ts');
  const baseline = start(process.execPath, [
    ...process.execArgv,
    script,
    site.databaseUrl,
    `${port}`,
  ]);
  await waitForPort(port);

  const rates = await inTurns(5, {
    gantry: () => orderRate(site),
    baseline: () => sendOrders({ host: '127.0.0.1', port }),
  });
  const work = 'HL7 orders on one connection, until all are on the worklist and in FHIR';
  reportBeside(work, '/s', rates.gantry, rates.baseline, 'one durable insert');
  const half = Math.round(rates.gantry / 2);
  report({
    work: `From an order to the worklist, p99 at ${half} orders a second`,
    gantry: shown(percentile(await delaysToWorklist(site, half), 0.99), 'ms'),
  });
  await baseline.stop();
  await site.stop();
}
