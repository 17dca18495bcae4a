import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { HospitalSiteSpec } from '@gantry/site';

/** Secrets as a kubelet mounts them: a directory for each, and a file for each key. */
export class Secrets {
  constructor(private readonly directory: string) {}

  /** Reads the file at each call, so that a rotated Secret takes effect. */
  async read(name: string, key: string): Promise<Buffer> {
    const bytes = await this.readOptional(name, key);
    if (bytes) return bytes;
    throw new Error(`Secret ${name} has no ${key}: expected ${join(this.directory, name, key)}`);
  }

  readOptional(name: string, key: string): Promise<Buffer | undefined> {
    return readFile(join(this.directory, name, key)).catch((error) => {
      if (error.code !== 'ENOENT') throw error;
      return undefined;
    });
  }

  async readText(name: string, key: string): Promise<string> {
    return (await this.read(name, key)).toString().trim();
  }

  /** The authority that a part of the spec names, if it names one. */
  async authority({ caSecretName }: { caSecretName?: string | undefined }) {
    return caSecretName ? this.read(caSecretName, 'ca.crt') : undefined;
  }

  /** The site's certificate and trusted authorities, as options of `tls.connect` or a server. */
  async siteTls({ tls }: HospitalSiteSpec): Promise<{ cert?: Buffer; key?: Buffer; ca?: Buffer }> {
    if (!tls) return {};
    return {
      cert: await this.read(tls.secretName, 'tls.crt'),
      key: await this.read(tls.secretName, 'tls.key'),
      ca: await this.authority(tls),
    };
  }
}
