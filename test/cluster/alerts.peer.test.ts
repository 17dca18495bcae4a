import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { peer, projectRoot, run, temporaryDirectory } from '../support/index.ts';

const read = (...path: string[]) => readFileSync(join(projectRoot, ...path), 'utf8');
const rulesFile = 'charts/gantry/files/alerts.yaml';
const { rules } = parse(read(rulesFile)).groups[0];

const site = 'namespace="imaging", site="general"';
/** Good for 30 minutes, and then bad; there is a sample each minute. */
const turns = (good: number, bad: number) => `${good}x30 ${bad}x60`;
const [free, size] = ['free', 'size'].map((name) => `gantry_storage_${name}_bytes{${site}}`);
const grows = '5x30 6+1x60';

/** For each alert: a series that is quiet at minute 30 and alarming at minute 50. */
const cases = {
  GantryServiceDown: [`up{job="gantry", ${site}, workload="signer"}`, turns(1, 0)],
  GantrySiteNotReady: ['gantry_site_ready{site_namespace="imaging", site="general"}', turns(1, 0)],
  GantryModalityNotReady: [
    'gantry_modality_ready{site_namespace="imaging", device="ct-1"}',
    turns(1, 0),
  ],
  GantryOperatorDown: ['gantry_operator_leader', turns(1, 0)],
  GantryConfigurationRejected: [`gantry_configuration_rejected{${site}}`, turns(0, 1)],
  GantryCertificateExpiring: [
    `gantry_certificate_expiry_timestamp_seconds{${site}}`,
    turns(15 * 86_400, 13 * 86_400),
  ],
  GantryStorageFailing: [`gantry_store_refusals_total{${site}, reason="storage-failed"}`, grows],
  GantryStorageFilling: [free, turns(160, 140), size, '1000x90'],
  // A single refusal, with which the counter first appears.
  GantryDeviceRefused: [`gantry_association_refusals_total{${site}, device="ct-1"}`, '_x45 1x30'],
  GantryHL7MessagesRefused: [`gantry_hl7_acks_total{${site}, code="AE"}`, grows],
  GantryOutboxStalled: [`gantry_outbox_age_seconds{${site}}`, '1x30 60+60x60'],
  GantryDependencyDown: [`gantry_dependency_up{${site}, dependency="kafka"}`, turns(1, 0)],
  GantryDependencyMisconfigured: [
    `gantry_dependency_warnings{${site}, dependency="kafka"}`,
    turns(0, 1),
  ],
  GantryConsumerLagging: [`gantry_consumer_lag_seconds{${site}}`, '5x30 60+60x60'],
  GantryEventsLost: [`gantry_lost_events{${site}, topic="order-changed"}`, turns(0, 2)],
  GantryEventsParked: [`gantry_parked_events{${site}}`, turns(0, 1)],
  GantryImagesQuarantined: [`gantry_quarantine_images{${site}}`, turns(0, 1)],
  GantryPatientsInDoubt: [`gantry_patient_reviews{${site}}`, turns(0, 1)],
  GantryFilesDamaged: [`gantry_damaged_files{${site}, state="damaged"}`, turns(0, 1)],
  GantryJobsDelayed: [`gantry_job_delay_seconds{${site}, kind="sign"}`, turns(60, 1000)],
  GantrySigningStalled: [`gantry_signing_backlog{${site}}`, turns(0, 1)],
  GantryForwardsFailed: [`gantry_forwards{${site}, state="failed"}`, turns(0, 1)],
  GantryHL7RouteStalled: [`gantry_hl7_outbound_oldest_seconds{${site}}`, '0x30 60+60x60'],
  GantryAuditForwardingStalled: [`gantry_audit_forwarding_backlog{${site}}`, turns(10, 5000)],
};

/** Everyday life, in which nothing may fire. */
const harmless = [
  ['gantry_operator_leader{pod="a"}', '1x90'],
  ['gantry_operator_leader{pod="b"}', '0x90'],
  [`up{job="gantry", ${site}, workload="signer", pod="a"}`, '1x90'],
  [`up{job="gantry", ${site}, workload="signer", pod="b"}`, '0x90'],
  [`gantry_association_refusals_total{${site}, device="unknown"}`, grows],
  [`gantry_hl7_acks_total{${site}, code="AA"}`, grows],
  [`gantry_forwards{${site}, state="pending"}`, '9x90'],
  [`gantry_signing_backlog{${site}}`, '500x90'],
  [`gantry_signatures_total{${site}, purpose="image"}`, '0+100x90'],
];

const firing = (selector: string, eval_time: string, count: number) => ({
  expr: `count(ALERTS{alertstate="firing"${selector}}) or vector(0)`,
  eval_time,
  exp_samples: [{ labels: '{}', value: count }],
});

const inputs = (all: string[][]) => all.map(([series, values]) => ({ series, values }));

async function expectToPass(tests: object[], evaluation_interval = '1m') {
  const file = join(temporaryDirectory(), 'tests.json');
  const rule_files = [join(projectRoot, rulesFile)];
  writeFileSync(file, JSON.stringify({ rule_files, evaluation_interval, tests }));
  const { code, stdout, stderr } = await run(peer('promtool'), ['test', 'rules', file]);
  expect(code, stdout + stderr).toBe(0);
}

test('promtool sees each alert fire on its fault, and none on a healthy site', async () => {
  const byCount = [
    'GantryConsumerLagging',
    [`gantry_consumer_lag_events{${site}}`, turns(900, 5000)],
  ];
  const tests = [...rules.map(({ alert }) => [alert, cases[alert]]), byCount].map(
    ([alert, series]) => ({
      name: alert,
      interval: '1m',
      input_series: inputs([series.slice(0, 2), ...(series[2] ? [series.slice(2)] : [])]),
      promql_expr_test: [
        firing(`, alertname="${alert}"`, '30m', 0),
        firing(`, alertname="${alert}"`, '50m', 1),
      ],
    }),
  );
  tests.push({
    interval: '1m',
    input_series: inputs(harmless),
    promql_expr_test: [firing('', '50m', 0)],
  });
  await expectToPass(tests);
});

test('GantryStorageFilling foresees that a volume which is half empty will be full', async () => {
  const filling = ', alertname="GantryStorageFilling"';
  const losing = (percentADay: number, count: number) => ({
    interval: '1h',
    input_series: inputs([
      [free, `1200-${percentADay}x40`],
      [size, '2400x40'],
    ]),
    promql_expr_test: [firing(filling, '12h', 0), firing(filling, '36h', count)],
  });
  await expectToPass([losing(1, 0), losing(5, 1)], '1h');
});

test.each(rules)('$alert links to its section of the runbook', ({ alert, annotations }) => {
  expect(annotations.runbook_url).toBe(`docs/runbook.md#${alert.toLowerCase()}`);
  expect(read('docs/runbook.md')).toContain(`\n## ${alert}\n`);
});

test('every metric that an alert reads is one that the source makes', () => {
  const services = readdirSync(join(projectRoot, 'services')).map((name) => `services/${name}/src`);
  const source = ['operator/src', 'packages/runtime/src', ...services]
    .flatMap((folder) =>
      readdirSync(join(projectRoot, folder), { recursive: true, encoding: 'utf8' })
        .filter((file) => /(?<!\.test)\.ts$/.test(file))
        .map((file) => read(folder, file)),
    )
    .join();
  const names = read(rulesFile).match(/gantry_\w+/g);
  expect(names.filter((name) => !source.includes(`'${name}'`))).toEqual([]);
});
