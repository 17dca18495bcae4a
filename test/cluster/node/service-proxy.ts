import { writeFileSync } from 'node:fs';
import { connect, createServer, type Server, type Socket } from 'node:net';
import type { Api } from './api.ts';

/** Every Service as a TCP proxy on its cluster address, and its names in a hosts file. */
export function startServiceProxy(api: Api, hostsFile: string) {
  const listeners = new Map<string, Server>();
  const slices = api.mirror('/apis/discovery.k8s.io/v1/endpointslices');
  const services = api.mirror('/api/v1/services', sync);
  let turn = 0;

  function targetsOf({ namespace, name }, portName: string) {
    return [...slices.values()]
      .filter(({ metadata }) => metadata.namespace === namespace)
      .filter(({ metadata }) => metadata.labels['kubernetes.io/service-name'] === name)
      .flatMap(({ ports, endpoints }) => {
        const port = ports?.find((each) => each.name === portName)?.port;
        const ready = (endpoints ?? []).filter(({ conditions }) => conditions.ready && port);
        return ready.map(({ addresses: [host] }) => ({ host, port }));
      });
  }

  function forward(client: Socket, targets: { host: string; port: number }[]) {
    if (targets.length === 0) return client.resetAndDestroy();
    const pod = connect({
      ...targets[turn++ % targets.length],
      allowHalfOpen: true,
      noDelay: true,
    });
    client.on('error', () => pod.destroy()).pipe(pod);
    pod.on('error', () => client.destroy()).pipe(client);
  }

  function sync() {
    const wanted = new Set();
    let hosts = '127.0.0.1 localhost\n';
    for (const { metadata, spec } of services.values()) {
      if (!spec.clusterIP || spec.clusterIP === 'None') continue;
      const name = `${metadata.name}.${metadata.namespace}`;
      hosts += `${spec.clusterIP} ${name}.svc ${name} ${name}.svc.cluster.local\n`;
      for (const { port, name: portName = '' } of spec.ports) {
        const key = `${metadata.uid} ${portName} ${port}`;
        wanted.add(key);
        if (listeners.has(key)) continue;
        const server = createServer({ allowHalfOpen: true, noDelay: true }, (client) =>
          forward(client, targetsOf(metadata, portName)),
        );
        listeners.set(key, server.listen(port, spec.clusterIP));
      }
    }
    for (const [key, server] of listeners) {
      if (!wanted.has(key) && listeners.delete(key)) server.close();
    }
    // In place and never shorter: pods have this very file mounted, and may be reading it.
    writeFileSync(hostsFile, hosts.padEnd(32_768, '\n'), { flag: 'r+' });
  }
}
