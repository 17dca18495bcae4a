import { expect, test } from 'vitest';
import { eventually, helm, namespaced, OPERATOR } from './context.ts';
import { echo, imaging } from './general.ts';

export default function uninstall() {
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
