import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { createLogger, setLogLevel } from '@gantry/runtime';
import { bind, createHealthServer, Metrics, portFromEnvironment } from '@gantry/runtime/host';
import { environment } from '@gantry/site';
import { Controller } from './controller/controller.ts';
import { LeaderElection } from './controller/leader-election.ts';
import { operatorMetrics } from './controller/metrics.ts';
import { Client } from './kubernetes/client.ts';
import { loadKubeConfig, Transport } from './kubernetes/transport.ts';
import { readSettings } from './settings.ts';

/** Runs the operator until SIGTERM or SIGINT. */
export async function runOperator(): Promise<void> {
  const settings = readSettings(process.env);
  const transport = new Transport(loadKubeConfig());
  setLogLevel(settings.logLevel);
  const log = createLogger().child({ service: 'operator' });
  const stop = new AbortController();
  for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => stop.abort());

  let controller: Controller | undefined;
  let ready = false;
  const registry = new Metrics();
  const metrics = operatorMetrics(registry.meterFor('operator'), () => controller?.state);
  const health = createHealthServer(() => ready, registry, []);
  const host = process.env[environment.host] || '0.0.0.0';
  await bind(health, 'metrics', host, portFromEnvironment('health'));

  const election = new LeaderElection({
    client: new Client(transport, { timeoutMs: (settings.leaseSeconds * 1000) / 3 }),
    lease: { namespace: settings.installation.namespace, name: settings.leaseName },
    identity: `${hostname()}_${randomUUID()}`,
    leaseSeconds: settings.leaseSeconds,
    async lead(signal) {
      log.info('leading');
      controller = new Controller({ transport, settings, metrics, log, signal });
      await controller.run().finally(() => {
        controller = undefined;
        log.info('no longer leading');
      });
    },
    onContact() {
      ready = true;
    },
    onError: (err) => log.warn({ err }, 'the leader election met an error'),
  });
  await election.run(stop.signal);
  transport.close();
  health.close().closeAllConnections();
}
