import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { peer, projectRoot, run, temporaryDirectory } from '../../support/index.ts';
import { CHART, eventually, helm, inside, namespaced, OPERATOR } from './context.ts';
import { echo, imaging, podsOf } from './general.ts';

const PROMETHEUS = '127.0.0.1:9090';

const directory = temporaryDirectory();
const targetsFile = join(directory, 'targets.json');

/** Debian's Prometheus has no Kubernetes discovery, so this writes down what that would find. */
async function discoverPods() {
  const { items } = await inside.api('GET', '/api/v1/pods');
  const targets = items
    .filter(({ status }) => status.podIP)
    .flatMap(({ metadata, spec, status }) =>
      spec.containers[0].ports.map(({ name, containerPort }) => {
        const found = [
          ['namespace', metadata.namespace],
          ['pod_name', metadata.name],
          ['pod_container_port_name', name],
          ...Object.entries(metadata.labels).map(([key, value]) => [`pod_label_${key}`, value]),
        ];
        const labels = Object.fromEntries(found.map(([key, value]) => [...from(key), value]));
        return { targets: [`${status.podIP}:${containerPort}`], labels };
      }),
    );
  writeFileSync(targetsFile, JSON.stringify(targets));
}

const from = (name: string) => [`__meta_kubernetes_${name.replaceAll(/\W/g, '_')}`];

/** What the Prometheus Operator would make of the chart's PodMonitor. */
async function scrapeJob() {
  const settings = '--set=image.repository=x,crds.install=false,monitoring.podMonitor.enabled=true';
  const { spec } = parseAllDocuments(await helm('template', CHART, settings))
    .map((document) => document.toJS())
    .find((object) => object?.kind === 'PodMonitor');
  const [{ port, relabelings }] = spec.podMetricsEndpoints;
  const [{ key, values }] = spec.selector.matchExpressions;
  return {
    job_name: 'podMonitor/gantry',
    scrape_interval: '4s',
    file_sd_configs: [{ files: [targetsFile], refresh_interval: '2s' }],
    relabel_configs: [
      { source_labels: from(`pod_label_${key}`), regex: values.join('|'), action: 'keep' },
      { source_labels: from('pod_container_port_name'), regex: port, action: 'keep' },
      { source_labels: from('namespace'), target_label: 'namespace' },
      { source_labels: from('pod_name'), target_label: 'pod' },
      ...relabelings.map(({ sourceLabels, targetLabel, replacement }) => {
        return { source_labels: sourceLabels, target_label: targetLabel, replacement };
      }),
    ],
  };
}

async function query(expression: string) {
  const url = `http://${PROMETHEUS}/api/v1/query?${new URLSearchParams({ query: expression })}`;
  const { data, error } = JSON.parse((await inside.fetch(url)).text);
  if (error) throw new Error(`${expression}: ${error}`);
  return data.result;
}

export function startPrometheus() {
  test("Prometheus finds the site's pods by the chart's PodMonitor", async () => {
    await discoverPods();
    const config = join(directory, 'prometheus.json');
    writeFileSync(config, JSON.stringify({ scrape_configs: [await scrapeJob()] }));
    const flags = [`--config.file=${config}`, `--storage.tsdb.path=${directory}/data`];
    // It ends with the cluster.
    inside
      .run(peer('prometheus'), [...flags, `--web.listen-address=${PROMETHEUS}`])
      .catch(() => {});
    await eventually(
      'seven pods',
      async () => (await query('up{job="gantry",site="general"} == 1')).length === 7,
    );
  });
}

export function monitoring() {
  test('every query of the dashboard returns data', async () => {
    await discoverPods();
    await echo('STRANGER');
    const { panels } = JSON.parse(readFileSync(join(CHART, 'files/dashboard.json'), 'utf8'));
    const values = { namespace: 'imaging', site: 'general', __rate_interval: '1h' };
    for (const { expr } of panels.flatMap((panel) => panel.targets ?? [])) {
      const expression = expr.replaceAll(/\$(\w+)/g, (_, name) => values[name]);
      await eventually(expression, async () => (await query(expression)).length > 0);
    }
  });

  test("the adapter's rule gives a value for each storescp pod", async () => {
    const file = join(projectRoot, 'examples/autoscaling/prometheus-adapter.values.yaml');
    const [{ metricsQuery, seriesQuery }] = parse(readFileSync(file, 'utf8')).rules.custom;
    const pods = (await podsOf('storescp')).map(({ metadata }) => metadata.name).sort();
    const expression = metricsQuery
      .replaceAll('<<.GroupBy>>', 'pod')
      .replaceAll('<<.LabelMatchers>>', `namespace="imaging",pod=~"${pods.join('|')}"`);
    for (const each of [seriesQuery, expression]) {
      await eventually(
        each,
        async () =>
          (await query(each))
            .map(({ metric }) => metric.pod)
            .sort()
            .join() === pods.join(),
      );
    }
  });

  test('promtool passes the metrics of every pod', async () => {
    const pods = [...(await imaging.list('pods')), ...(await namespaced(OPERATOR).list('pods'))];
    for (const { metadata, status } of pods) {
      const { text } = await inside.fetch(`http://${status.podIP}:9464/metrics`);
      const { code, stderr } = await run(peer('promtool'), ['check', 'metrics'], { input: text });
      expect.soft(code, `${metadata.name}: ${stderr}`).toBe(0);
    }
  });
}
