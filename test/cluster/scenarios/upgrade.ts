import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { temporaryDirectory } from '../../support/index.ts';
import { apply, CHART, helm, kubectl, namespaced, OPERATOR } from './context.ts';
import { podLives } from './general.ts';
import { standIn } from './validation.ts';

export default function upgrade() {
  test('an upgrade widens the operator to all namespaces, and upgrades the CRDs', async () => {
    const lives = await podLives();
    expect((await namespaced('idle').get('hospitalsites', 'general')).status).toBeUndefined();
    const next = join(temporaryDirectory(), 'gantry');
    cpSync(CHART, next, { recursive: true });
    const crd = join(next, 'files/crds/modalityaes.yaml');
    writeFileSync(crd, readFileSync(crd, 'utf8').replace('- aes\n', '- aes\n      - scanner\n'));
    await apply(
      'default',
      ['PodMonitor', 'PrometheusRule'].map((kind) => standIn('monitoring.coreos.com', kind)),
    );
    await kubectl('wait', 'crd', '--all', '--for=condition=Established');

    await helm(
      ...['upgrade', 'gantry', next, '--namespace', OPERATOR, '--wait', '--timeout=5m'],
      '--set=image.repository=localhost/gantry,pollSeconds=2,replicas=1',
      ...['podMonitor', 'alerts', 'dashboard'].map(
        (part) => `--set=monitoring.${part}.enabled=true`,
      ),
    );
    expect(await kubectl('get', 'crd', 'modalityaes.gantry.health', '--output=yaml')).toContain(
      '- scanner',
    );
    await namespaced('idle').condition('hospitalsites', 'general', 'Ready', 'SecretMissing');
    expect(await podLives()).toEqual(lives);
  });
}
