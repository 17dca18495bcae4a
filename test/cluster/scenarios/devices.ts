import { expect, test } from 'vitest';
import { eventually, inside, kubectl } from './context.ts';
import { device, deviceIsReady, echo, imaging, podLives, podsOf, siteIsReady } from './general.ts';

const connectionIs = (name: string, connection: string) =>
  eventually(`${name} to be ${connection}`, async () => {
    const { status } = await imaging.get('modalityaes', name);
    return status.connection === connection && status;
  });

export default function devices() {
  let lives: string[];

  test('an undeclared device is refused, and the site names it', async () => {
    lives = await podLives();
    expect((await echo('MR01')).stderr).toContain('Calling AE Title Not Recognized');
    await eventually('the unknown caller', async () => {
      const { status } = await imaging.get('hospitalsites', 'general');
      return status.unknownCallers.some(({ aeTitle }) => aeTitle === 'MR01');
    });
  });

  test('its ModalityAE lets it in, and its status shows that', async () => {
    await imaging.apply(device('mr-1', { aeTitle: 'MR01' }));
    await deviceIsReady('mr-1');
    expect((await connectionIs('mr-1', 'Refused')).lastRefusal.reason).toBe('unknown-caller');
    // Once for each replica behind the Service.
    expect([(await echo('MR01')).code, (await echo('MR01')).code]).toEqual([0, 0]);
    await connectionIs('mr-1', 'Idle');
    expect(await kubectl('get', 'modalityae', 'mr-1', '--namespace=imaging')).toMatch(
      /mr-1 +general +MR01 +True +Idle +0 +\d\w+ +unknown-caller/,
    );
  });

  test('a second device with its AE title is told so, and the first goes on', async () => {
    await imaging.apply(device('mr-0', { aeTitle: 'MR01', allow: [] }));
    const { message } = await imaging.condition('modalityaes', 'mr-0', 'Ready', 'DuplicateAETitle');
    expect(message).toContain('ModalityAE mr-1 has the AE title MR01: change spec.aeTitle');
    expect((await echo('MR01')).code).toBe(0);
    await imaging.remove('modalityaes', 'mr-0');
  });

  test('deleting its ModalityAE shuts it out', async () => {
    await kubectl('delete', 'modalityae', 'mr-1', '--namespace=imaging');
    await eventually(
      'one device',
      async () => (await imaging.get('hospitalsites', 'general')).status.devices === 1,
    );
    await siteIsReady();
    expect([(await echo('MR01')).code, (await echo('MR01')).code]).toEqual([1, 1]);
  });

  test('a gRPC certificate is renewed while the site is paused, and reaches the running pods (O21)', async () => {
    const pause = (value: string | null) =>
      imaging.patch('hospitalsites', 'general', {
        metadata: { annotations: { 'gantry.health/paused': value } },
      });
    const { data: first } = await imaging.get('secrets', 'general-grpc');
    await imaging.patch('hospitalsites', 'general', { spec: { grpc: { certificateDays: 800 } } });
    await siteIsReady();
    await pause('true');
    await imaging.condition('hospitalsites', 'general', 'Reconciled', 'Paused');
    // With its 90 days, the first one is now in the last third of a certificate's life.
    await imaging.patch('secrets', 'general-grpc', { data: first });
    await eventually(
      'the renewal',
      async () =>
        (await imaging.get('secrets', 'general-grpc')).data['tls.crt'] !== first['tls.crt'],
    );
    await pause(null);
    const [{ status }] = await podsOf('signer');
    await eventually('the new certificate', async () => {
      const { text } = await inside.fetch(`http://${status.podIP}:9464/metrics`);
      const expiry = Number(/certificate="grpc".* (\d+)/.exec(text)[1]);
      return expiry > Date.now() / 1000 + 700 * 86_400;
    });
    await siteIsReady();
  });

  test('a pool gets pods and a Service of its own, which go with its last device', async () => {
    await imaging.apply(device('tomo', { aeTitle: 'TOMO', pool: 'heavy' }));
    await deviceIsReady('tomo');
    await eventually(
      "the pool's Service",
      async () => (await echo('TOMO', 'general-storage-heavy')).code === 0,
    );
    const { storageEndpoint } = await connectionIs('tomo', 'Idle');
    expect(storageEndpoint).toBe('GANTRY@general-storage-heavy.imaging.svc:104');
    expect(await imaging.names('horizontalpodautoscalers')).toContain('general-storescp-heavy');
    await imaging.remove('modalityaes', 'tomo');
    await eventually(
      'the pool to go',
      async () => !(await imaging.names('pods')).join().includes('heavy'),
    );
    expect(await imaging.names('services')).not.toContain('general-storage-heavy');
  });

  test('none of this restarted a pod', async () => {
    expect(await podLives()).toEqual(lives);
  });
}
