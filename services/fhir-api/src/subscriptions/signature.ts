// HTTP Message Signatures (RFC 9421), made by the signer with the site's key.
import { createHash, X509Certificate } from 'node:crypto';
import { SignaturePurpose, SignerServiceService } from '@gantry/proto';
import type { Grpc } from '@gantry/runtime';

const sha256 = (data: string | Buffer) => createHash('sha256').update(data).digest();

async function currentKey(grpc: Grpc) {
  const { certificate } = await grpc.call('signer', SignerServiceService.getCertificates, {});
  return { certificate, keyId: sha256(certificate).toString('base64url') };
}

/** The key that verifies notifications, as a JWK Set. */
export async function notificationKeys(grpc: Grpc) {
  const { certificate, keyId } = await currentKey(grpc);
  const key = new X509Certificate(certificate).publicKey.export({ format: 'jwk' });
  const x5c = [certificate.toString('base64')];
  return { keys: [{ ...key, kid: keyId, use: 'sig', alg: 'RS256', x5c }] };
}

/** The headers of a signed POST. */
export async function signedHeaders(grpc: Grpc, endpoint: URL, contentType: string, body: string) {
  const { certificate, keyId } = await currentKey(grpc);
  const headers = {
    'content-type': contentType,
    'content-digest': `sha-256=:${sha256(body).toString('base64')}:`,
  };
  const components = Object.entries({
    '@method': 'POST',
    '@target-uri': endpoint.href,
    ...headers,
  });
  const names = components.map(([name]) => `"${name}"`).join(' ');
  const created = Math.floor(Date.now() / 1000);
  const parameters = `(${names});created=${created};keyid="${keyId}";alg="rsa-v1_5-sha256"`;
  const base = [...components, ['@signature-params', parameters]]
    .map(([name, value]) => `"${name}": ${value}`)
    .join('\n');

  const signed = await grpc.call('signer', SignerServiceService.sign, {
    purpose: SignaturePurpose.NOTIFICATION,
    digests: [sha256(base)],
  });
  const [signature] = signed.signatures;
  if (!signature || !signed.certificate.equals(certificate)) {
    throw new Error("the site's key changed while a notification was signed");
  }
  return {
    ...headers,
    'signature-input': `gantry=${parameters}`,
    signature: `gantry=:${signature.value.toString('base64')}:`,
  };
}
