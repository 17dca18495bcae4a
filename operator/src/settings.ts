import { z } from 'zod';
import type { Installation } from './manifests/site.ts';

export interface Settings {
  installation: Installation;
  /** Default: all. */
  namespaces?: string[];
  pollSeconds: number;
  leaseName: string;
  leaseSeconds: number;
  logLevel: string;
}

const needed = (what: string) => z.string(`must be set to ${what}`).min(1);

const variables = z.object({
  GANTRY_IMAGE: needed("the image of the sites' pods"),
  GANTRY_IMAGE_PULL_POLICY: z.enum(['Always', 'IfNotPresent', 'Never']).default('IfNotPresent'),
  GANTRY_NAMESPACE: needed("the operator's own namespace"),
  GANTRY_WATCH_NAMESPACES: z.string().default(''),
  GANTRY_POLL_SECONDS: z.coerce.number().min(1).default(10),
  GANTRY_LEASE_NAME: z.string().min(1).default('gantry-operator'),
  GANTRY_LEASE_SECONDS: z.coerce.number().min(3).default(15),
  GANTRY_LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error']).default('info'),
});

export function readSettings(environment: NodeJS.ProcessEnv): Settings {
  const { data, error } = variables.safeParse(environment);
  if (!data) {
    throw new Error(error.issues.map(({ path, message }) => `${path}: ${message}`).join('; '));
  }
  const namespaces = [...new Set(data.GANTRY_WATCH_NAMESPACES.split(/[\s,]+/).filter(Boolean))];
  return {
    installation: {
      image: data.GANTRY_IMAGE,
      imagePullPolicy: data.GANTRY_IMAGE_PULL_POLICY,
      namespace: data.GANTRY_NAMESPACE,
    },
    namespaces: namespaces.length > 0 ? namespaces : undefined,
    pollSeconds: data.GANTRY_POLL_SECONDS,
    leaseName: data.GANTRY_LEASE_NAME,
    leaseSeconds: data.GANTRY_LEASE_SECONDS,
    logLevel: data.GANTRY_LOG_LEVEL,
  };
}
