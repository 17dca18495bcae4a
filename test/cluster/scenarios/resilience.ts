import { expect, test } from 'vitest';
import {
  eventually,
  inside,
  namespaced,
  OPERATOR,
  operatorCalls,
  operatorWrites,
  passes,
} from './context.ts';
import { device, deviceIsReady, echo, imaging, podLives, siteIsReady } from './general.ts';

const system = namespaced(OPERATOR);

async function leader(): Promise<string> {
  return (await system.get('leases', 'gantry-operator')).spec.holderIdentity;
}

async function writesDuring(work: () => Promise<unknown>) {
  const before = (await operatorWrites()).length;
  await work();
  return (await operatorWrites()).slice(before);
}

export default function resilience() {
  test('a settled site causes no writes', async () => {
    await siteIsReady();
    await passes(1, 'general-token-key');
    expect(await writesDuring(() => passes(3, 'general-token-key'))).toEqual([]);
  });

  test("the chart's Role has let the operator do all that it tried", async () => {
    const calls = await operatorCalls();
    expect(calls.length).toBeGreaterThan(0);
    expect(calls.filter(({ code }) => code === 403)).toEqual([]);
  });

  test("the leader's metrics tell of the site", async () => {
    const { status } = await system.get('pods', (await leader()).split('_')[0]);
    const { text } = await inside.fetch(`http://${status.podIP}:9464/metrics`);
    expect(text).toMatch(/^gantry_site_ready\{.*site="general".* 1$/m);
    expect(text).toMatch(/^gantry_operator_writes_total\{.*kind="Deployment"/m);
  });

  test('killing the leader hands over, and the new one rewrites nothing', async () => {
    const killed = await leader();
    const writes = await writesDuring(async () => {
      await inside.signalPod(killed.split('_')[0], 'SIGKILL');
      await eventually('another leader', async () => (await leader()) !== killed);
      await passes(1, 'general-token-key');
    });
    expect(writes).toEqual([]);
  });

  test('a restart of the API server loses no change, and the site serves meanwhile', async () => {
    const lives = await podLives();
    // Held still, the operator cannot see this change before its watches break.
    const operators = await system.names('pods');
    for (const pod of operators) await inside.signalPod(pod, 'SIGSTOP');
    await imaging.apply(device('before', { aeTitle: 'BEFORE' }));
    await inside.killApiServer();
    for (const pod of operators) await inside.signalPod(pod, 'SIGCONT');
    const meanwhile = await echo('CT01').finally(() => inside.startApiServer());
    expect(meanwhile.code).toBe(0);
    await eventually('the API server', () => imaging.apply(device('after', { aeTitle: 'AFTER' })));
    await Promise.all([deviceIsReady('before'), deviceIsReady('after')]);
    expect([(await echo('BEFORE')).code, (await echo('AFTER')).code]).toEqual([0, 0]);
    expect(await podLives()).toEqual(lives);
  });

  test('200 ModalityAEs applied at once settle with a bounded number of writes', async () => {
    const lives = await podLives();
    const many = Array.from({ length: 200 }, (_, index) =>
      device(`us-${index}`, { aeTitle: `US${index}`, load: { associations: 0 } }),
    );
    const writes = await writesDuring(async () => {
      await imaging.apply(...many);
      await eventually('all to be ready', async () =>
        (await imaging.list('modalityaes')).every(({ status }) =>
          status.conditions.every((condition) => condition.status === 'True'),
        ),
      );
      await siteIsReady();
    });
    const to = (resource: string) => writes.filter((write) => write.resource === resource).length;
    // Each is Pending and then in force. The rest is one or two writes for each pass.
    expect(to('modalityaes/status')).toBeLessThanOrEqual(2 * many.length + 10);
    expect(to('configmaps')).toBeLessThan(25);
    expect(writes.length).toBeLessThan(2 * many.length + 60);
    expect((await echo('US199')).code).toBe(0);
    expect(await podLives()).toEqual(lives);
  });
}
