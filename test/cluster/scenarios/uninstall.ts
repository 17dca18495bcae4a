import { expect, test } from 'vitest';
import { eventually, helm, inside, namespaced, OPERATOR } from './context.ts';
import { echo, imaging } from './general.ts';

export default function uninstall() {
  test('since the upgrade, no pass of the operator has failed', async () => {
    const logs = await inside.logs();
    const pods = await namespaced(OPERATOR).names('pods');
    expect(pods.map((pod) => logs[pod]).join()).toMatch(/"msg":"leading"/);
    expect(pods.map((pod) => logs[pod]).join()).not.toMatch(/reconciling failed/);
  });

  test('after an uninstall the CRDs stay, and the site goes on serving', async () => {
    await helm('uninstall', 'gantry', '--namespace', OPERATOR);
    await eventually(
      'the operator to end',
      async () => (await namespaced(OPERATOR).names('pods')).length === 0,
    );
    expect(await imaging.names('hospitalsites')).toEqual(['general']);
    expect((await echo('CT01')).code).toBe(0);
  });
}
