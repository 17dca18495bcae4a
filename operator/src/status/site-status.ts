import type { GetDependenciesResponse } from '@gantry/proto';
import { serviceNames } from '@gantry/site';
import type { HospitalSiteStatus } from '@gantry/site/crd';
import type { Devices } from '../manifests/configuration.ts';
import type { Refusal } from '../refusal.ts';
import { fails, holds, toConditions, type Verdict } from './conditions.ts';
import { dependencyVerdicts } from './dependencies.ts';
import { answerOf, callersIn, lastCallOf, type Reports, runsVersion } from './reports.ts';
import type { Rollout } from './rollouts.ts';

export const PAUSED = 'gantry.health/paused';
const UNKNOWN_CALLERS = 10;

/** A site that has a configuration in force. */
export interface Running {
  devices: Devices;
  version: string;
  rollouts: Rollout[];
  reports: Reports;
  dependencies?: GetDependenciesResponse | undefined;
  endpoints: HospitalSiteStatus['endpoints'];
}

export interface SiteFacts {
  generation: number;
  previous: HospitalSiteStatus;
  paused: boolean;
  /** Why the present spec is not run. */
  refusal?: Refusal;
  /** What could not be applied. */
  failures: readonly Refusal[];
  running?: Running;
  now: Date;
}

export function siteStatus(facts: SiteFacts): HospitalSiteStatus {
  const { generation, previous, running, now } = facts;
  const nothing = fails({ reason: 'NotStarted', message: 'The site has not been started' });
  const parts = {
    Accepted: accepted(facts),
    Reconciled: reconciled(facts) ?? nothing,
    Available: running ? available(running) : nothing,
    Configured: running ? configured(running) : nothing,
  };
  const usable = dependencyVerdicts(running?.dependencies);
  const { Accepted, Reconciled, Available, Configured } = parts;
  // A dependency comes before the pods, as it is why they are not ready.
  const inOrder = [
    Accepted,
    Reconciled,
    ...Object.values(usable),
    Available,
    rollingOut(running),
    Configured,
  ];
  const fault =
    inOrder.find((verdict) => verdict?.status === 'False') ??
    inOrder.find((verdict) => verdict?.status === 'Unknown');
  const Ready = fault
    ? fails(fault)
    : holds('Ready', 'Every service is ready and has this configuration');
  return {
    observedGeneration: generation,
    conditions: toConditions({ ...parts, ...usable, Ready }, previous.conditions, generation, now),
    ...(running && overview(running)),
  };
}

function accepted({ refusal, running }: SiteFacts): Verdict {
  if (!refusal) return holds('Accepted', 'The spec is valid, and what it names exists');
  const meanwhile = running ? '. The last good spec stays in force' : '';
  return fails({ reason: refusal.reason, message: refusal.message + meanwhile });
}

function reconciled({ paused, failures, running }: SiteFacts): Verdict | undefined {
  if (paused) {
    return fails({ reason: 'Paused', message: `Remove the annotation ${PAUSED} to resume` });
  }
  const [first] = failures;
  if (!first) return running && holds('Applied', "The site's objects are as its spec says");
  const more = failures.length > 1 ? ` (and ${failures.length - 1} more)` : '';
  return fails({ reason: first.reason, message: first.message + more });
}

const namesOf = (rollouts: Rollout[]) => rollouts.map(({ name }) => name).join(', ');

function available({ rollouts }: Running): Verdict {
  const down = rollouts.filter(({ readyReplicas }) => readyReplicas === 0);
  if (down.length === 0) return holds('PodsReady', 'Every service has a ready pod');
  const message = `No pod is ready for ${namesOf(down)}: see their events and logs`;
  return fails({ reason: 'PodsNotReady', message });
}

function rollingOut(running: Running | undefined): Verdict | undefined {
  const behind = running?.rollouts.filter(({ complete }) => !complete) ?? [];
  if (behind.length === 0) return undefined;
  return fails({ reason: 'RollingOut', message: `Waiting for the pods of ${namesOf(behind)}` });
}

function configured({ reports, version }: Running): Verdict {
  for (const service of serviceNames) {
    const replica = answerOf(reports, service)?.replicas.find((each) => each.configurationError);
    if (!replica) continue;
    const message = `${replica.name} keeps its last good one: ${replica.configurationError}`;
    return fails({ reason: 'ConfigurationRejected', message });
  }
  const silent = serviceNames.filter((service) => typeof reports.get(service) === 'string');
  if (silent.length > 0) {
    const advice = "see the operator's log; the database, or a NetworkPolicy, may be the cause";
    return fails({ reason: 'NoAnswer', message: `No status from ${silent.join(', ')}: ${advice}` });
  }
  if (serviceNames.every((service) => runsVersion(reports, service, version))) {
    return holds('InForce', 'Every pod has this configuration');
  }
  const message = 'Not all pods have this configuration yet; a kubelet takes up to two minutes';
  return fails({ reason: 'Propagating', message });
}

function overview({ devices, version, rollouts, reports, endpoints }: Running): HospitalSiteStatus {
  const declared = new Set([...devices.values()].map(({ aeTitle }) => aeTitle));
  const unknownCallers = [...callersIn(reports).values()]
    .filter(({ aeTitle }) => !declared.has(aeTitle))
    .sort((a, b) => lastCallOf(b) - lastCallOf(a))
    .slice(0, UNKNOWN_CALLERS)
    // In a fixed order, so that two callers that take turns cause no writes.
    .sort((a, b) => (a.aeTitle < b.aeTitle ? -1 : 1))
    .map(({ aeTitle, address }) => ({ aeTitle, address }));
  return {
    endpoints,
    services: rollouts.map(({ service: _service, complete: _complete, ...counts }) => counts),
    replicas: rollouts.reduce((sum, { replicas }) => sum + replicas, 0),
    readyReplicas: rollouts.reduce((sum, { readyReplicas }) => sum + readyReplicas, 0),
    devices: devices.size,
    configurationVersion: version,
    unknownCallers,
  };
}
