import type { Attributes } from '@opentelemetry/api';
import { PrometheusExporter, PrometheusSerializer } from '@opentelemetry/exporter-prometheus';
import { metrics } from '@opentelemetry/sdk-node';

export interface MetricOptions {
  description: string;
}

export type Observe = (value: number, labels?: Attributes) => void;

/**
 * Names follow Prometheus: `gantry_images_total`, `gantry_store_duration_seconds`. Every series
 * gets a `service` label. Labels must be bounded: a device's label is its ModalityAE's name.
 */
export interface Meter {
  createCounter(name: string, options: MetricOptions): { add: Observe };
  createUpDownCounter(name: string, options: MetricOptions): { add: Observe };
  /** The default buckets suit seconds. */
  createHistogram(
    name: string,
    options: MetricOptions & { buckets?: number[] },
  ): { record: Observe };
  /** `read` runs at each scrape. If it fails or is slow, the gauge is left out of that scrape. */
  createGauge(name: string, options: MetricOptions, read: (observe: Observe) => unknown): void;
}

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];

/** The metrics of one process. */
export class Metrics {
  private readonly reader = new PrometheusExporter({ preventServerStart: true });
  private readonly meter = new metrics.MeterProvider({ readers: [this.reader] }).getMeter('gantry');
  private readonly gauges = new Map<string, Gauge>();

  meterFor(service: string): Meter {
    const labelled =
      (observe: Observe): Observe =>
      (value, labels) =>
        observe(value, { ...labels, service });
    return {
      createCounter: (name, options) => {
        const counter = this.meter.createCounter(name, options);
        return { add: labelled(counter.add.bind(counter)) };
      },
      createUpDownCounter: (name, options) => {
        const counter = this.meter.createUpDownCounter(name, options);
        return { add: labelled(counter.add.bind(counter)) };
      },
      createHistogram: (name, { description, buckets = SECONDS }) => {
        const advice = { explicitBucketBoundaries: buckets };
        const histogram = this.meter.createHistogram(name, { description, advice });
        return { record: labelled(histogram.record.bind(histogram)) };
      },
      createGauge: (name, { description }, read) => {
        const gauge = this.gauges.get(name) ?? { name, description, readers: [] };
        gauge.readers.push((observe) => read(labelled(observe)));
        this.gauges.set(name, gauge);
      },
    };
  }

  /** The Prometheus text format. */
  async scrape(): Promise<string> {
    const { resourceMetrics } = await this.reader.collect();
    const serializer = new PrometheusSerializer(undefined, false, undefined, true, true);
    const gauges = await Promise.all([...this.gauges.values()].map(readGauge));
    return `${serializer.serialize(resourceMetrics).trimEnd()}\n${gauges.join('')}`;
  }
}

interface Gauge {
  name: string;
  description: string;
  readers: ((observe: Observe) => unknown)[];
}

/** Read here, as the SDK repeats a gauge's last value for ever once it is no longer observed. */
async function readGauge({ name, description, readers }: Gauge): Promise<string> {
  let samples = '';
  const observe: Observe = (value, labels = {}) => {
    const pairs = Object.entries(labels).map(
      ([key, text]) => `${key}=${JSON.stringify(`${text}`)}`,
    );
    samples += `${name}{${pairs.join()}} ${value}\n`;
  };
  const slow = new Promise((resolve) => setTimeout(resolve, 3_000).unref());
  await Promise.race([slow, Promise.allSettled(readers.map(async (read) => read(observe)))]);
  return samples && `# HELP ${name} ${description}\n# TYPE ${name} gauge\n${samples}`;
}

/** Several scrapes as one. Prometheus wants the samples of a metric together, under one heading. */
export function joinScrapes(texts: readonly string[]): string {
  const families = new Map<string, string>();
  for (const family of texts.flatMap((text) => text.split(/^(?=# HELP )/m))) {
    const name = /^# HELP (\S+)/.exec(family)?.[1];
    const known = name && families.get(name);
    if (name) families.set(name, known ? known + family.replaceAll(/^#.*\n/gm, '') : family);
  }
  return [...families.values()].join('');
}
