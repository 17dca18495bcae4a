import { fieldAt, type KubeObject, type Manifest } from '../kubernetes/objects.ts';

/** Empty when the Secret has no such key. */
export function valueIn(secret: KubeObject | undefined, key: string): string {
  return Buffer.from(String(fieldAt(secret, 'data', key) ?? ''), 'base64').toString();
}

export function secretManifest(
  metadata: Manifest['metadata'],
  values: Record<string, string>,
): Manifest<'Secret'> {
  const encoded = Object.entries(values).map(([key, text]) => [key, btoa(text)]);
  return { kind: 'Secret', metadata, data: Object.fromEntries(encoded) };
}
