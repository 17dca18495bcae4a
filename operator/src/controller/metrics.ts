import type { Meter } from '@gantry/runtime';
import { hospitalSiteStatus, modalityAeStatus } from '@gantry/site/crd';
import type { KubeObject } from '../kubernetes/objects.ts';
import { specText } from '../status/publish.ts';

/** What the leader knows; a standby has none. */
export interface LeaderState {
  queueDepth: number;
  sites: KubeObject[];
  modalities: KubeObject[];
}

const isReady = ({ conditions }: { conditions?: { type: string; status: string }[] }) =>
  Number(conditions?.some(({ type, status }) => type === 'Ready' && status === 'True') ?? false);

export function operatorMetrics(meter: Meter, state: () => LeaderState | undefined) {
  meter.createGauge(
    'gantry_operator_leader',
    { description: '1 on the replica that leads.' },
    (observe) => observe(Number(state() !== undefined)),
  );
  meter.createGauge(
    'gantry_operator_queued_sites',
    { description: 'Sites that wait for their turn.' },
    (observe) => observe(state()?.queueDepth ?? 0),
  );
  meter.createGauge(
    'gantry_site_ready',
    { description: "1 while a HospitalSite's Ready condition holds." },
    (observe) => {
      for (const { metadata, status } of state()?.sites ?? []) {
        const ready = isReady(hospitalSiteStatus.catch({}).parse(status));
        observe(ready, { site_namespace: metadata.namespace, site: metadata.name });
      }
    },
  );
  meter.createGauge(
    'gantry_modality_ready',
    { description: "1 while a ModalityAE's Ready condition holds." },
    (observe) => {
      for (const modality of state()?.modalities ?? []) {
        const { namespace, name } = modality.metadata;
        const ready = isReady(modalityAeStatus.catch({}).parse(modality.status));
        observe(ready, {
          site_namespace: namespace,
          site: specText(modality, 'site'),
          device: name,
        });
      }
    },
  );
  return {
    reconciles: meter.createHistogram('gantry_operator_reconcile_duration_seconds', {
      description: 'Passes over a site, by outcome.',
    }),
    writes: meter.createCounter('gantry_operator_writes_total', {
      description: 'Writes to the API server, by kind and method; the Lease is not counted.',
    }),
    watchErrors: meter.createCounter('gantry_operator_watch_errors_total', {
      description: 'Lists and watches that failed, by kind.',
    }),
  };
}

export type OperatorMetrics = ReturnType<typeof operatorMetrics>;
