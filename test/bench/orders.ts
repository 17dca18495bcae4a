import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MllpClient } from '@gantry/hl7';
import { Scanner } from '../../cli/src/demo/scanner.ts';
import { orderMessage, syntheticExam } from '../../cli/src/demo/synthetic.ts';
import { freePort, start, startSite, type TestSite, waitForPort } from '../support/index.ts';
import { settled } from './contenders.ts';
import { inTurns, milliseconds, percentile, report, reportRatio, shown } from './measure.ts';

const ORDERS = 1_000;

/** New patients' orders, each sent when the last is answered. Returns orders a second. */
async function sendOrders(endpoint: { host: string; port: number }): Promise<number> {
  const messages = Array.from({ length: ORDERS }, () => orderMessage(syntheticExam()));
  const client = new MllpClient(endpoint);
  const elapsed = await milliseconds(async () => {
    for (const message of messages) assert.ok((await client.send(message)).accepted);
  });
  client.close();
  return (ORDERS / elapsed) * 1000;
}

/** From the send of every so-manyth order until a C-FIND shows it. */
async function delaysToWorklist(site: TestSite, orders: number, gapMs: number, every: number) {
  const client = new MllpClient(site.endpoints.hl7);
  const delays: Promise<number>[] = [];
  // Each side loads its DIMSE library at its first association.
  await new Scanner(site.endpoints, syntheticExam()).findOrder();
  for (let index = 0; index < orders; index++) {
    const exam = syntheticExam();
    const sent = client.send(orderMessage(exam));
    const appear = async () => {
      assert.ok((await sent).accepted);
      while (!(await new Scanner(site.endpoints, exam).findOrder())) await sleep(20);
    };
    if (index % every === 0) delays.push(milliseconds(appear));
    await Promise.all([sent, gapMs && sleep(gapMs)]);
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
    gantry: () => sendOrders(site.endpoints.hl7).finally(() => settled(site)),
    baseline: () => sendOrders({ host: '127.0.0.1', port }),
  });
  const row = {
    work: 'HL7 orders on one connection',
    gantry: shown(rates.gantry, '/s'),
    against: `one durable insert ${shown(rates.baseline, '/s')}`,
  };
  reportRatio(row, rates.gantry / rates.baseline, 0.4);

  for (const [pace, orders, gapMs, every] of [
    ['20 orders a second', 300, 50, 1],
    ['full rate', 3_000, 0, 20],
  ] as const) {
    const p99 = percentile(await delaysToWorklist(site, orders, gapMs, every), 0.99);
    const work = `From an order to the worklist, p99 at ${pace}`;
    report({ work, gantry: shown(p99, 'ms'), target: 'at most 250 ms', met: p99 <= 250 });
    await settled(site);
  }
  await baseline.stop();
  await site.stop();
}
