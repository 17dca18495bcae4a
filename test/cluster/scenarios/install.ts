import { expect, test } from 'vitest';
import { CHART, eventually, helm, kubectl, namespaced, OPERATOR } from './context.ts';

export default function install() {
  test('Helm refuses a value that the chart does not have, and a missing image', async () => {
    await expect(helm('template', CHART, '--set=image.repository=x,replica=1')).rejects.toThrow(
      /'replica' not allowed/,
    );
    await expect(helm('template', CHART)).rejects.toThrow('set image.repository');
  });

  test('Helm installs the operator for one namespace, and a replica leads', async () => {
    const notes = await helm(
      ...['install', 'gantry', CHART, '--namespace', OPERATOR, '--wait', '--timeout=5m'],
      '--set=image.repository=localhost/gantry,pollSeconds=2,watchNamespaces={imaging}',
    );
    expect(notes).toContain('looks for sites in imaging');
    const lease = await eventually('a leader', () =>
      namespaced(OPERATOR).get('leases', 'gantry-operator'),
    );
    expect(lease.spec.holderIdentity).toMatch(/^gantry-operator-/);
  });

  test.each([
    'get secrets --namespace=default',
    'list secrets --namespace=imaging',
    'delete secrets --namespace=imaging',
    'delete persistentvolumeclaims --namespace=imaging',
    'update hospitalsites --namespace=imaging',
  ])('the operator may not %s', async (action) => {
    const account = `--as=system:serviceaccount:${OPERATOR}:gantry-operator`;
    await expect(kubectl('auth', 'can-i', account, ...action.split(' '))).rejects.toThrow(/: no\n/);
  });
}
