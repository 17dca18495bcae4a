import { setTimeout as sleep } from 'node:timers/promises';
import type { Api } from './api.ts';
import { type Container, type Sandbox, startContainer } from './container.ts';
import { createPodNetwork, NODE_ADDRESS } from './network.ts';

export interface PodSurroundings extends Omit<Sandbox, 'networkPath'> {
  api: Api;
  /** The pod as it is now; undefined once it is gone. */
  current(): { metadata: { deletionTimestamp?: string } } | undefined;
  writeVolumes(pod, directory: string): Promise<void>;
}

/** One pod of one container, from its volumes to its deletion. */
export class PodRun {
  readonly containers: Container[] = [];
  sandbox: Sandbox;
  private address = '';
  private reported = '';

  constructor(
    readonly pod,
    private readonly surroundings: PodSurroundings,
  ) {}

  async run() {
    while (this.wanted && !(await this.writeVolumes())) await sleep(250);
    const network = await createPodNetwork();
    this.address = network.address;
    this.sandbox = { ...this.surroundings, networkPath: network.path };
    while (this.wanted) {
      await this.runContainer();
      if (this.wanted) await sleep(1_000 * this.containers.length);
    }
    await network.remove();
    const { api, current } = this.surroundings;
    while (current()) {
      await api.call('DELETE', `${this.path}?gracePeriodSeconds=0`).catch(() => {});
      await sleep(500);
    }
  }

  private get wanted() {
    const now = this.surroundings.current();
    return now !== undefined && !now.metadata.deletionTimestamp;
  }

  private get path() {
    return `/api/v1/namespaces/${this.pod.metadata.namespace}/pods/${this.pod.metadata.name}`;
  }

  private writeVolumes() {
    const { writeVolumes, volumesDirectory } = this.surroundings;
    return writeVolumes(this.pod, volumesDirectory).then(
      () => true,
      () => false,
    );
  }

  private async runContainer() {
    const container = startContainer(this.pod, this.sandbox);
    this.containers.push(container);
    const life = { ended: false, started: false, ready: false };
    const exited = container.exited.then(() => Object.assign(life, { ended: true, ready: false }));
    void this.runProbes(container, life);
    while (!life.ended && this.wanted) {
      await this.writeVolumes();
      await this.report(life.ready);
      await sleep(300);
    }
    const grace = this.surroundings.current() ? this.pod.spec.terminationGracePeriodSeconds : 0;
    if (grace > 0) container.signal('SIGTERM');
    const killer = setTimeout(() => container.signal('SIGKILL'), grace * 1000);
    await exited;
    clearTimeout(killer);
    await this.report(false);
  }

  private async runProbes(container: Container, life: { ended: boolean; ready: boolean }) {
    const { startupProbe, livenessProbe, readinessProbe, ports } = this.pod.spec.containers[0];
    /** Tells of each success, and of each failure from the threshold on, until told to stop. */
    const repeat = async (probe, onResult: (passed: boolean) => 'stop' | undefined) => {
      const { path, port } = probe.httpGet;
      const number = ports.find(({ name }) => name === port)?.containerPort ?? port;
      for (let failures = 0; !life.ended; await sleep(probe.periodSeconds * 1000)) {
        const signal = AbortSignal.timeout(probe.timeoutSeconds * 1000);
        const passed = await fetch(`http://${this.address}:${number}${path}`, { signal })
          .then((response) => response.text().then(() => response.ok))
          .catch(() => false);
        failures = passed ? 0 : failures + 1;
        const decided = !life.ended && (passed || failures >= probe.failureThreshold);
        if (decided && onResult(passed) === 'stop') return;
      }
    };
    const kill = () => void container.signal('SIGKILL');
    if (startupProbe) await repeat(startupProbe, (passed) => (passed ? 'stop' : kill()));
    if (livenessProbe) void repeat(livenessProbe, (passed) => (passed ? undefined : kill()));
    life.ready = !readinessProbe;
    if (readinessProbe)
      await repeat(readinessProbe, (ready) => void Object.assign(life, { ready }));
  }

  private async report(ready: boolean) {
    const restartCount = this.containers.length - 1;
    const state = `${ready} ${restartCount}`;
    if (state === this.reported) return;
    const { name, image } = this.pod.spec.containers[0];
    const lastTransitionTime = new Date().toISOString();
    const status = {
      phase: 'Running',
      hostIP: NODE_ADDRESS,
      podIP: this.address,
      podIPs: [{ ip: this.address }],
      conditions: [{ type: 'Ready', status: ready ? 'True' : 'False', lastTransitionTime }],
      containerStatuses: [
        { name, image, imageID: image, ready, restartCount, state: { running: {} } },
      ],
    };
    await this.surroundings.api.call('PATCH', `${this.path}/status`, { status }).then(
      () => Object.assign(this, { reported: state }),
      () => {},
    );
  }
}
