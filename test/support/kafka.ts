import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createAuthority, issueCertificate } from '@gantry/runtime/certificates';
import { peer, peerCache } from './peers.ts';
import { freePort, runOk, type Started, start, temporaryDirectory } from './processes.ts';
import { startTcpProxy } from './tcp-proxy.ts';

const java = ['-Xmx512m', '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];
const classPath = ['-cp', join(peerCache, 'kafka', 'libs', '*')];

/**
 * A real broker, with a plain listener and one for TLS with SCRAM-SHA-512. With `proxied`,
 * clients of the plain one are sent through `link`.
 */
export async function startKafka({ host = '127.0.0.1', settings = '', proxied = false } = {}) {
  const directory = temporaryDirectory();
  const [plain, secure, controller] = await Promise.all([1, 2, 3].map(() => freePort(host)));
  const link = proxied ? await startTcpProxy(() => [plain]) : undefined;
  const user = { username: 'gantry', password: 'test-password' };
  const authority = await createAuthority({ commonName: 'Test Kafka CA', days: 1 });
  const request = { commonName: 'kafka', days: 1, use: 'tls', hosts: [host] } as const;
  const { key, certificate } = await issueCertificate(authority, request);
  writeFileSync(join(directory, 'broker.pem'), key + certificate);
  const properties = join(directory, 'server.properties');
  writeFileSync(
    properties,
    `process.roles=broker,controller
node.id=1
controller.quorum.voters=1@${host}:${controller}
controller.listener.names=CONTROLLER
listeners=PLAINTEXT://${host}:${plain},CONTROLLER://${host}:${controller},SASL_SSL://${host}:${secure}
advertised.listeners=PLAINTEXT://${host}:${link?.port ?? plain},SASL_SSL://${host}:${secure}
listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL
sasl.enabled.mechanisms=SCRAM-SHA-512
listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config=org.apache.kafka.common.security.scram.ScramLoginModule required;
ssl.keystore.type=PEM
ssl.keystore.location=${directory}/broker.pem
log.dirs=${directory}/log
offsets.topic.replication.factor=1
offsets.topic.num.partitions=1
transaction.state.log.replication.factor=1
transaction.state.log.min.isr=1
group.initial.rebalance.delay.ms=0
log.cleaner.dedupe.buffer.size=4194304
${settings}
`,
  );
  await runOk(peer('java'), [
    ...[...java, ...classPath, 'kafka.tools.StorageTool', 'format', '-c', properties],
    ...['-t', 'Z2FudHJ5LXRlc3Qta2Fmaw'],
    ...['--add-scram', `SCRAM-SHA-512=[name=${user.username},password=${user.password}]`],
  ]);

  let broker: Started;
  const kafka = {
    link,
    broker: `${host}:${link?.port ?? plain}`,
    secure: { broker: `${host}:${secure}`, ca: authority.certificate, ...user },
    /** Again after `stop`, on the same ports and data. */
    async start() {
      broker = start(peer('java'), [...java, ...classPath, 'kafka.Kafka', properties]);
      const started = () => broker.output().includes('Kafka Server started');
      await broker.until('Kafka to start', started, 240_000);
    },
    stop: (signal: NodeJS.Signals = 'SIGKILL') => broker.stop(signal),
  };
  await kafka.start();
  return kafka;
}
