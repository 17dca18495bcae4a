import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseAllDocuments } from 'yaml';
import { peer, projectRoot, pythonPath } from '../../support/index.ts';
import { eventually, inside, namespaced, secret } from './context.ts';

export default function trial() {
  test("the trial example's site keeps images on its volume, beside another site", async () => {
    const namespace = namespaced('trial');
    await namespace.create();
    const text = readFileSync(join(projectRoot, 'examples/trial/site.yaml'), 'utf8');
    const [site, ...others] = parseAllDocuments(text).map((document) => document.toJS());
    // The test node has no images of PostgreSQL and Kafka.
    site.spec.kafka.brokers = [(await inside.backends()).plainBroker];
    const database = secret('trial-database', { uri: await inside.createDatabase('trial') });
    await namespace.apply(database, site, ...others);
    await namespace.condition('hospitalsites', 'trial', 'Ready', 'Ready');

    const sample =
      'from pydicom.data import get_testdata_file as f; print(f("CT_small.dcm", download=False))';
    const file = (await inside.run(pythonPath, ['-c', sample])).stdout.trim();
    const target = ['-aet', 'CT01', '-aec', 'GANTRY', 'trial-storage.trial.svc', '11112'];
    const sent = await inside.run(peer('storescu'), [...target, file]);
    expect(sent.code, sent.stderr).toBe(0);
    const kept = await inside.claimFiles('trial', 'trial-images');
    expect(kept.filter((path) => path.endsWith('.dcm'))).toHaveLength(1);

    await namespace.remove('hospitalsites', 'trial');
    await eventually(
      'its Deployments to go',
      async () => (await namespace.names('deployments')).length === 0,
    );
    expect(await namespace.names('persistentvolumeclaims')).toEqual(['trial-images']);
  });
}
