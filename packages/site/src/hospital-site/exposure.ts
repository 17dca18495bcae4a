import { z } from 'zod';
import { addressRange, objectName, port, stringMap } from '../fields.ts';
import { defaultPorts } from '../services.ts';

export function endpoint(plainPort: number, tlsPort: number) {
  const nodePort = (what: string) =>
    port.optional().describe(`The node port behind \`${what}\`. Default: any free one.`);
  return z
    .strictObject({
      port: port.default(plainPort).describe('The port that peers call, such as 104 for DICOM.'),
      tlsPort: port.default(tlsPort).describe('The TLS port, opened when `spec.tls` is set.'),
      address: z
        .string()
        .max(45)
        .regex(/^[0-9a-fA-F.:]+$/, 'must be an IP address')
        .optional()
        .describe("A fixed IP address: the load balancer's, or else the Service's cluster IP."),
      nodePort: nodePort('port'),
      tlsNodePort: nodePort('tlsPort'),
      annotations: stringMap.describe('Annotations of this Service, over the common ones.'),
    })
    .refine((ports) => ports.port !== ports.tlsPort, 'port and tlsPort must differ');
}

const ingress = z
  .strictObject({
    host: objectName.describe('The host name of FHIR, DICOMweb and the console.'),
    className: objectName.optional().describe("The IngressClass. Default: the cluster's."),
    tlsSecretName: objectName
      .optional()
      .describe("The Secret with the Ingress controller's certificate for the host."),
    annotations: stringMap.describe('Annotations of the Ingress.'),
  })
  .describe('Puts all HTTP routes behind one host name.');

export const exposure = z
  .strictObject({
    serviceType: z
      .enum(['ClusterIP', 'NodePort', 'LoadBalancer'])
      .default('ClusterIP')
      .describe('The type of the HL7, worklist and storage Services.'),
    externalTrafficPolicy: z
      .enum(['Local', 'Cluster'])
      .default('Local')
      .describe("`Local` keeps the caller's address, which `sourceAddresses` and audit need."),
    loadBalancerClass: z
      .string()
      .min(1)
      .max(253)
      .optional()
      .describe("The load balancer implementation. Default: the cluster's."),
    sourceRanges: z
      .array(addressRange)
      .max(64)
      .default([])
      .describe('Who may reach the HL7 and DICOM ports. Empty: anyone.'),
    annotations: stringMap.describe('Annotations of all these Services.'),
    hl7: endpoint(defaultPorts.hl7, defaultPorts.hl7Tls).prefault({}).describe('The MLLP Service.'),
    worklist: endpoint(defaultPorts.worklist, defaultPorts.worklistTls)
      .prefault({})
      .describe('The worklist Service.'),
    storage: endpoint(defaultPorts.storage, defaultPorts.storageTls)
      .prefault({})
      .describe('The archive Service.'),
    ingress: ingress.optional(),
  })
  .prefault({})
  .describe('How the hospital reaches the site in a cluster.');

const namespaces = (description: string) =>
  z.array(objectName).max(32).default([]).describe(description);

export const networkPolicy = z
  .strictObject({
    enabled: z.boolean().default(true).describe("Limit who may connect to the site's pods."),
    httpNamespaces: namespaces('Namespaces whose pods may reach the HTTP port. Empty: anyone.'),
    metricsNamespaces: namespaces('Namespaces whose pods may read the metrics. Empty: anyone.'),
  })
  .prefault({})
  .describe("NetworkPolicies. They open gRPC only to the site's own pods and to the operator.");

export type Endpoint = z.infer<ReturnType<typeof endpoint>>;
