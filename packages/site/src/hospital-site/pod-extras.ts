import { z } from 'zod';
import { objectName, secretName, stringMap } from '../fields.ts';
import { serviceNames } from '../services.ts';

export const absolutePath = z
  .string()
  .max(1024)
  .regex(/^(\/[^/:]+)+$/, 'must be an absolute path other than /');

/** Each with its rule in CEL. */
export const podRules = {
  ownName: {
    rule: "!self.name.startsWith('GANTRY_')",
    message: 'the operator sets the variables that begin with GANTRY_',
  },
  oneValue: { rule: 'has(self.value) != has(self.secret)', message: 'set one of value and secret' },
  ownPath: {
    rule: "!self.mountPath.matches('^/(etc/gantry|opt/gantry|var/lib/gantry|tmp)(/|$)')",
    message: 'Gantry uses /etc/gantry, /opt/gantry, /var/lib/gantry and /tmp itself',
  },
  oneSource: {
    rule: '[has(self.secretName), has(self.configMapName), has(self.claimName), has(self.csi)].exists_one(set, set)',
    message: 'set one of secretName, configMapName, claimName and csi',
  },
};

export const variable = z
  .strictObject({
    name: z
      .string()
      .max(128)
      .regex(/^[A-Za-z_][A-Za-z0-9_]*$/, 'must be letters, digits and "_"')
      .describe('The name of the variable.'),
    value: z.string().max(2048).optional().describe('Its value.'),
    secret: z
      .strictObject({
        name: secretName(serviceNames, 'The Secret.'),
        key: z.string().min(1).max(253).describe('The key in it.'),
      })
      .optional()
      .describe('Takes the value from a Secret, when a pod starts.'),
  })
  .refine(({ name }) => !name.startsWith('GANTRY_'), podRules.ownName.message)
  .refine(({ value, secret }) => (value === undefined) !== !secret, podRules.oneValue.message);

export const volume = z
  .strictObject({
    mountPath: absolutePath.describe('Where it appears in every pod.'),
    secretName: secretName(serviceNames, 'A Secret.').optional(),
    configMapName: objectName.optional().describe('A ConfigMap.'),
    claimName: objectName.optional().describe('A PersistentVolumeClaim that every pod can mount.'),
    csi: z
      .strictObject({
        driver: z.string().min(1).max(253).describe('The name of the driver.'),
        volumeAttributes: stringMap.describe("The driver's settings."),
      })
      .optional()
      .describe("A CSI driver's inline volume, such as a secret store's."),
  })
  .refine(
    ({ mountPath }) => !/^\/(etc\/gantry|opt\/gantry|var\/lib\/gantry|tmp)(\/|$)/.test(mountPath),
    podRules.ownPath.message,
  )
  .refine(
    ({ mountPath: _, ...sources }) => Object.keys(sources).length === 1,
    podRules.oneSource.message,
  );
