import { randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createAuthority, issueCertificate } from '@gantry/runtime/certificates';
import { peer, type Started, start } from '../../support/index.ts';
import { connectToApi } from '../node/api.ts';
import { NODE_ADDRESS, SERVICE_RANGE } from '../node/network.ts';

const PATIENCE_MS = 300_000;

/** Records each call by a ServiceAccount; the controllers and the tests are the administrator. */
const auditPolicy = {
  apiVersion: 'audit.k8s.io/v1',
  kind: 'Policy',
  omitStages: ['RequestReceived'],
  rules: [{ level: 'Metadata', userGroups: ['system:serviceaccounts'] }],
};

/** Real etcd, kube-apiserver with RBAC, and kube-controller-manager. */
export async function startControlPlane(directory: string) {
  const file = (name: string, content: unknown) => {
    const path = join(directory, name);
    writeFileSync(path, typeof content === 'string' ? content : JSON.stringify(content));
    return path;
  };
  const authority = await createAuthority({ commonName: 'Test cluster CA', days: 1 });
  const hosts = [NODE_ADDRESS, '10.96.0.1'];
  const serving = await issueCertificate(authority, {
    commonName: 'api',
    days: 1,
    use: 'tls',
    hosts,
  });
  const access = {
    server: `https://${NODE_ADDRESS}:6443`,
    ca: authority.certificate,
    token: randomUUID(),
  };
  const ca = file('ca.crt', authority.certificate);
  const key = file('api.key', serving.key);
  const certificate = file('api.crt', serving.certificate);
  const auditLog = join(directory, 'audit.log');
  const kubeconfig = file('kubeconfig', {
    apiVersion: 'v1',
    kind: 'Config',
    clusters: [{ name: 'test', cluster: { server: access.server, 'certificate-authority': ca } }],
    users: [{ name: 'admin', user: { token: access.token } }],
    contexts: [{ name: 'test', context: { cluster: 'test', user: 'admin' } }],
    'current-context': 'test',
  });
  const api = connectToApi(access);

  start(peer('etcd'), ['--data-dir', join(directory, 'etcd'), '--unsafe-no-fsync']);
  let apiServer: Started;
  async function startApiServer() {
    apiServer = start(peer('kube-apiserver'), [
      '--etcd-servers=http://127.0.0.1:2379',
      ...[`--bind-address=${NODE_ADDRESS}`, `--advertise-address=${NODE_ADDRESS}`],
      `--service-cluster-ip-range=${SERVICE_RANGE}`,
      `--tls-cert-file=${certificate}`,
      `--tls-private-key-file=${key}`,
      '--authorization-mode=RBAC',
      '--enable-admission-plugins=OwnerReferencesPermissionEnforcement',
      `--token-auth-file=${file('tokens.csv', `${access.token},admin,1,system:masters\n`)}`,
      ...[`--service-account-key-file=${certificate}`, `--service-account-signing-key-file=${key}`],
      '--service-account-issuer=https://kubernetes.default.svc',
      `--audit-policy-file=${file('audit-policy.json', auditPolicy)}`,
      `--audit-log-path=${auditLog}`,
    ]);
    await apiServer.until('the API server', () => api.call('GET', '/readyz'), PATIENCE_MS);
  }
  await startApiServer();
  start(peer('kube-controller-manager'), [
    ...[`--kubeconfig=${kubeconfig}`, '--leader-elect=false', '--secure-port=0'],
    ...[`--service-account-private-key-file=${key}`, `--root-ca-file=${ca}`],
    '--controllers=*,-node-lifecycle-controller',
    '--horizontal-pod-autoscaler-sync-period=3s',
    '--kube-api-qps=200',
  ]);

  return {
    api,
    kubeconfig,
    startApiServer,
    killApiServer: async () => void (await apiServer.stop('SIGKILL')),
    /** Every call that a ServiceAccount has made, from the API server's own audit log. */
    accountCalls: () =>
      readFileSync(auditLog, 'utf8')
        .split('\n')
        .filter((line) => line.endsWith('}'))
        .map((line) => JSON.parse(line))
        .map(({ user, verb, objectRef, responseStatus }) => ({
          user: user.username,
          verb,
          resource: [objectRef?.resource, objectRef?.subresource].filter(Boolean).join('/'),
          name: objectRef?.name,
          code: responseStatus?.code,
        })),
  };
}
