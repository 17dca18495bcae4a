import { isDeepStrictEqual } from 'node:util';
import { modalityAeSpec } from '@gantry/site';
import type { RecordEvent } from '../kubernetes/events.ts';
import type { KubeObject, ObjectName, OwnedKind } from '../kubernetes/objects.ts';
import type { Store } from '../kubernetes/store.ts';
import { configMapName, readConfigMap } from '../manifests/configuration.ts';
import type { Site } from '../manifests/site.ts';
import { Refusal } from '../refusal.ts';
import { storageEndpoint } from '../status/endpoints.ts';
import { observe, type Senses } from '../status/observe.ts';
import { publishDevice, publishSite, specText } from '../status/publish.ts';
import { answerOf, callersIn, deviceServices, runsVersion } from '../status/reports.ts';
import { PAUSED, type Running } from '../status/site-status.ts';
import type { WriteStatus } from '../status/status-writer.ts';
import { admitDevices } from './admit-devices.ts';
import { admitSite } from './admit-site.ts';
import { converge, keepAlive, type Means } from './converge.ts';
import { parseSpec } from './parse-spec.ts';

export interface Reconciling extends Means, Senses {
  stores(kind: OwnedKind | 'HospitalSite' | 'ModalityAE'): Store;
  recordEvent: RecordEvent;
  writeStatus: WriteStatus;
}

/** One pass over a site and its ModalityAEs. Returns whether any of them exists. */
export async function reconcileSite(context: Reconciling, name: ObjectName): Promise<boolean> {
  const { client, stores, recordEvent, writeStatus } = context;
  const modalities = stores('ModalityAE')
    .list(name.namespace)
    .filter((each) => specText(each, 'site') === name.name && !each.metadata.deletionTimestamp);
  const object = stores('HospitalSite').get(name);
  if (!object || object.metadata.deletionTimestamp) {
    const fault = `There is no HospitalSite ${name.name} in namespace ${name.namespace}`;
    const advice = 'create it, or correct spec.site';
    await refuseAll(context, modalities, new Refusal('SiteNotFound', `${fault}: ${advice}`));
    return modalities.length > 0;
  }

  const paused = object.metadata.annotations[PAUSED] === 'true';
  const last = readConfigMap(stores('ConfigMap').get({ ...name, name: configMapName(name) }));
  const admitted = await admitSite(client, object);
  const refusal = admitted instanceof Refusal ? admitted : undefined;
  // A spec that cannot be run leaves the last good one in force, and devices can still be added.
  const spec = paused || admitted instanceof Refusal ? last.spec : admitted;
  if (!spec) {
    await publishSite(writeStatus, object, { paused, refusal, failures: [] });
    const message = `HospitalSite ${name.name} has not been started: see its conditions`;
    await refuseAll(context, modalities, new Refusal('SiteNotStarted', message));
    return true;
  }

  const site = { ...name, uid: object.metadata.uid, spec };
  const admission = admitDevices(modalities, last.devices);
  const devices = paused ? last.devices : admission.devices;
  const { notices, failures } = paused
    ? await keepAlive(context, site)
    : await converge(context, site, devices);
  for (const notice of notices) await recordEvent('HospitalSite', object, notice);

  const running = await observe(context, site, devices);
  await publishSite(writeStatus, object, { paused, refusal, failures, running });
  await publishDevices(context, { site, running, refusals: admission.refusals }, modalities);
  return true;
}

async function refuseAll({ writeStatus }: Reconciling, modalities: KubeObject[], refusal: Refusal) {
  for (const modality of modalities) {
    await publishDevice(writeStatus, modality, { refusal, delivered: false, observed: false });
  }
}

interface Outcome {
  site: Site;
  running: Running;
  refusals: ReadonlyMap<string, Refusal>;
}

async function publishDevices(
  { stores, writeStatus }: Reconciling,
  { site, running: { devices, reports, rollouts, version }, refusals }: Outcome,
  modalities: KubeObject[],
): Promise<void> {
  const callers = callersIn(reports);
  const observed = deviceServices.every((service) => answerOf(reports, service));
  const delivered = deviceServices.every((service) => runsVersion(reports, service, version));
  const unready = new Set(rollouts.filter((each) => !each.readyReplicas).map(({ name }) => name));
  const held = new Refusal('SitePaused', `HospitalSite ${site.name} has the annotation ${PAUSED}`);
  for (const modality of modalities) {
    const inForce = devices.get(modality.metadata.name);
    const isCurrent = isDeepStrictEqual(inForce, parseSpec(modalityAeSpec, modality));
    await publishDevice(writeStatus, modality, {
      refusal: refusals.get(modality.metadata.name) ?? (isCurrent ? undefined : held),
      delivered: delivered && !unready.has(`storescp-${inForce?.pool}`),
      observed: observed && inForce !== undefined,
      activity: inForce && callers.get(inForce.aeTitle),
      storageEndpoint: inForce && storageEndpoint(site, stores('Service'), inForce.pool),
    });
  }
}
