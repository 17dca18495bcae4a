import { join } from 'node:path';
import { SopClass } from '@gantry/dicom';
import { MllpClient } from '@gantry/hl7';
import { parseSite } from '@gantry/site';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { Scanner } from '../../cli/src/demo/scanner.ts';
import {
  ctImage,
  orderMessage,
  type SyntheticExam,
  syntheticExam,
} from '../../cli/src/demo/synthetic.ts';
import { adt } from '../../services/hl7-gateway/src/testing/messages.ts';
import { jane, line, orm, oru, richard } from '../../services/hl7-gateway/src/testing/people.ts';
import { hospitalAt, JANE, RICHARD } from '../identity/hospital.ts';
import { send } from '../ingest/images.ts';
import { causeTrouble, eventfulSite, structuredReport } from '../observability/eventful-exam.ts';
import { startSite, type TestSite, waitFor } from '../support/index.ts';
import { launchBrowser } from './browser.ts';

const SCRIPT = '<script>alert(1)</script>';
const plain = syntheticExam();
const hostile = syntheticExam({ familyName: SCRIPT, givenName: '<b>BOLD</b>' });
const faults: string[] = [];
let site: TestSite;
let browser: Browser;
let page: Page;

beforeAll(async () => {
  const { spec, devices } = await eventfulSite();
  const telemetry = { traceUrl: 'https://traces.example/trace/{traceId}' };
  [site, browser] = await Promise.all([
    startSite({ spec: { ...spec, telemetry }, devices }),
    launchBrowser(),
  ]);
  page = await browser.newPage({ viewport: { width: 1200, height: 760 } });
  page.on('dialog', (dialog) => faults.push(`a script ran: ${dialog.message()}`));
  page.on('pageerror', (error) => faults.push(String(error)));
  page.on('request', (request) => {
    if (
      !request
        .url()
        .replace(/^blob:/, '')
        .startsWith(site.endpoints.http)
    )
      faults.push(request.url());
  });
});
afterEach(() => expect(faults.splice(0)).toEqual([]));
afterAll(() => Promise.all([browser?.close(), site?.stop()]));

const sees = (text: string | RegExp) => page.getByText(text).first().waitFor();
const open = (name: string) => page.getByRole('link', { name, exact: true }).first().click();

/** GANTRY_SCREENSHOTS=DIR keeps a picture of each page. */
async function screenshot(name: string) {
  const directory = process.env.GANTRY_SCREENSHOTS;
  if (directory) await page.screenshot({ path: join(directory, `${name}.png`), fullPage: true });
}

async function playExam(exam: SyntheticExam, finding?: string) {
  const ris = new MllpClient(site.endpoints.hl7);
  await ris.send(orderMessage(exam)).finally(() => ris.close());
  const scanner = new Scanner(site.endpoints, exam);
  const images = [1, 2, 3].map((slice) => ctImage(exam, slice));
  await waitFor('the order', () => scanner.findOrder());
  await scanner.startStep();
  await scanner.send(images);
  await scanner.completeStep(images);
  const options = { from: exam.stationAeTitle, sopClass: SopClass.BasicTextSRStorage };
  if (finding) await send(site, [structuredReport(exam, finding)], options);
  await waitFor('the signatures', async () => {
    const { series } = await site.json(`/archive/v1/studies/${exam.studyInstanceUid}`);
    return series.every((one) => one.signed === one.instances && one.announced);
  });
}

async function search(text: string) {
  await page.goto(`${site.endpoints.http}/#/exams`);
  await sees('Latest orders');
  await page.keyboard.type(text);
  await page.keyboard.press('Enter');
  await sees('Results');
}

test('signed out, it asks for a token; a bad one is refused with the reason', async () => {
  await page.goto(site.endpoints.http);
  await sees('paste a token');
  await page.keyboard.type('not-a-token');
  await page.keyboard.press('Enter');
  await sees('the bearer token is not valid');
  await screenshot('signed-out');
});

test('the printed link signs in, and an empty site says so on every page', async () => {
  await page.goto(`${site.endpoints.http}/#token=${site.endpoints.token}`);
  await sees('No orders yet.');
  expect(page.url()).not.toContain('token');
  await open('Devices');
  await sees('Never seen');
  await open('Messages');
  await sees('No messages.');
  await open('Attention');
  await sees('No images are in quarantine.');
  await sees('No events are parked.');
  await sees('No forward of images has failed.');
  await screenshot('attention-empty');
});

test('an exam is found by keyboard, with its timeline, thumbnail and trace', async () => {
  await playExam(plain);
  for (const text of [plain.patientId, 'demo phantom', plain.accessionNumber]) {
    await search(text);
    await sees('DEMO, PHANTOM');
  }
  await screenshot('exams');
  for (const key of ['Tab', 'Tab', 'Enter']) await page.keyboard.press(key);
  for (const text of ['Shown to DEMO_CT', 'Completed', '3 instances of CT', '3 of 3 signed']) {
    await sees(text);
  }
  await page.waitForFunction(() => document.querySelector('figure img')?.naturalWidth > 0);
  expect(await page.locator('a[href^="https://traces.example/trace/"]').count()).toBe(1);
  await screenshot('exam');
});

test('a patient named <script> stays text, in the rendered report too', async () => {
  await playExam(hostile, `${SCRIPT} within limits`);
  await causeTrouble(site, hostile);
  await waitFor('the report', async () => (await site.json('/fhir/r5/DiagnosticReport')).entry);
  await search(hostile.accessionNumber);
  await open(hostile.accessionNumber);
  await page.getByRole('heading', { name: SCRIPT }).waitFor();
  await sees('1 instance in quarantine');
  await sees(/Imaging Measurement Report, /);
  await page.frameLocator('iframe').getByText(`${SCRIPT} within limits`).waitFor();
  await page.locator('iframe').scrollIntoViewIfNeeded();
  await screenshot('exam-report');
});

test("a device shows its queries; a stranger's manifest would let it in", async () => {
  await open('Devices');
  await sees('not declared');
  await screenshot('devices');
  await open('DEMO_CT');
  await sees(`AccessionNumber = ${plain.accessionNumber}`);
  await page.getByRole('img', { name: /[1-9]\d* images/ }).waitFor();
  await screenshot('device');
  await page.goBack();
  await open('NEW_MR');
  await sees('no ModalityAE has the AE title NEW_MR');
  const head = 'apiVersion: gantry.health/v1alpha1\nkind: HospitalSite\nmetadata: { name: test }\n';
  const text = `${head}---\n${await page.locator('pre').textContent()}`;
  expect([...parseSite([{ path: 'copied', text }]).devices.keys()]).toEqual(['NEW_MR']);
  await screenshot('device-unknown');
});

test('a message shows its fields by name beside its ACK, and can be replayed', async () => {
  await open('Messages');
  await page.getByLabel('Outcome').selectOption('error');
  await page.getByRole('button', { name: 'Search' }).click();
  await expect.poll(() => page.locator('tbody tr').count()).toBe(1);
  await screenshot('messages');
  await page.locator('tbody a').click();
  await page.getByRole('row', { name: /Patient Name.*<script>/ }).waitFor();
  await page.getByRole('row', { name: /Acknowledge?ment Code AE/ }).waitFor();
  await page.getByRole('button', { name: /^Replay/ }).click();
  await sees(/Replayed: error/);
  await screenshot('message');
});

test('each thing that needs attention has its action', async () => {
  await open('Attention');
  const press = (region: string, name: string) =>
    page.getByRole('region', { name: region }).getByRole('button', { name }).first().click();
  await page.getByText('They belong to another patient').click();
  await screenshot('attention');
  await page.getByLabel('Patient ID').fill(hostile.patientId);
  await page.getByRole('textbox', { name: 'Why' }).fill('mistyped at the scanner');
  await page.keyboard.press('Enter');
  await sees('1 instance reassigned.');
  expect((await site.json('/archive/v1/quarantine')).cases).toEqual([]);
  await press('Parked events', 'Replay');
  await sees('the event still cannot be applied');
  await press('Failed forwards', 'Retry');
  await sees('Queued');
});

test('patients in doubt are settled there too', async () => {
  const { hl7, store, filed, held } = hospitalAt(() => site, plain.stationAeTitle);
  await hl7(
    orm(jane('ONE'), 'NW|O1', { 18: 'HERS' }),
    adt('A04', jane('LEFT')),
    adt('A04', richard('KEPT')),
  );
  await hl7(adt('A40', richard('KEPT'), 'MRG|LEFT'), orm(richard('KEPT'), 'NW|MEANWHILE'));
  await hl7(oru(richard('KEPT'), { 3: 'STRAY', 18: 'HERS' }, line('His.')));
  const [hers, meanwhile] = [await store('ONE', JANE), await store('KEPT', RICHARD)];
  await filed(meanwhile, 'KEPT', 'ROE^RICHARD', '');
  await hl7(adt('A37', richard('KEPT'), jane('LEFT')), adt('A08', richard('ONE')));
  await held(hers);
  await waitFor(
    'both cases',
    async () => (await site.json('/archive/v1/quarantine')).cases.length === 2,
  );
  await page.reload();
  await page.getByRole('row', { name: /Report STRAY.*another patient's order/ }).waitFor();

  async function choose(summary: string, outcome: string, tick?: RegExp) {
    const choice = page.locator('details', { hasText: summary });
    await choice.getByText(summary).click();
    if (tick) await choice.getByRole('checkbox', { name: tick }).check();
    await choice.getByRole('textbox', { name: 'Why' }).fill('asked the ward');
    if (tick) await screenshot('attention-patients');
    await page.keyboard.press('Enter');
    await sees(outcome);
  }
  await choose('Some are of the other patient', '1 record moved.', /Order MEANWHILE/);
  await choose('They are in the right chart', '1 instance kept.');
  await choose('They are one person', 'Confirmed as one person.');
  await filed(hers, 'ONE', 'ROE^RICHARD', '');
  await waitFor(
    'the order',
    async () =>
      (await site.json('/worklist/v1/steps?accession=MEANWHILE')).steps[0].patient.id === 'LEFT',
  );
  await page.reload();
  await sees('No patient is in doubt.');
  await sees('No images are in quarantine.');
});

test('a service that fails, too small a scope and a site that is down are each told', async () => {
  const body = JSON.stringify({ detail: 'the archive is down' });
  await page.route('**/archive/v1/**', (route) => route.fulfill({ status: 503, body }));
  await search(plain.accessionNumber);
  await sees('the archive is down');
  await sees('DEMO, PHANTOM');
  await screenshot('failing');
  await page.unrouteAll();

  await page.goto(`${site.endpoints.http}/#token=${await site.token('user/Patient.read')}`);
  await sees('this needs the scope gantry/operations.read');
  await site.kill();
  await open('Devices');
  await sees('Gantry does not answer.');
  await page.getByRole('button', { name: 'Sign out' }).click();
  expect(await page.evaluate(() => sessionStorage.length)).toBe(0);
});
