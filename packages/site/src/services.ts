export const serviceNames = [
  'hl7-gateway',
  'mwl-scp',
  'storescp',
  'fhir-api',
  'audit',
  'signer',
] as const;

export type ServiceName = (typeof serviceNames)[number];

/** Every listener's default port. `health` also serves the metrics. */
export const defaultPorts = {
  hl7: 2575,
  hl7Tls: 2576,
  worklist: 11113,
  worklistTls: 2763,
  storage: 11112,
  storageTls: 2762,
  http: 8080,
  grpc: 50051,
  health: 9464,
} as const;

export type PortName = keyof typeof defaultPorts;

/** Which service answers a path. The first prefix that fits wins. */
export const httpRoutes = [
  { prefix: '/dicomweb', service: 'storescp' },
  { prefix: '/wado', service: 'storescp' },
  { prefix: '/archive', service: 'storescp' },
  { prefix: '/worklist', service: 'mwl-scp' },
  { prefix: '/messaging', service: 'hl7-gateway' },
  { prefix: '/', service: 'fhir-api' },
] as const satisfies readonly { prefix: string; service: ServiceName }[];

/** The environment of `gantry serve`: what the operator sets and the runtime reads. */
export const environment = {
  /** A file of manifests: the HospitalSite and its ModalityAEs. */
  configuration: 'GANTRY_CONFIG',
  /** Holds each Secret as NAME/KEY. */
  secretsDirectory: 'GANTRY_SECRETS_DIR',
  /** Holds the directory blob store under `blobs/`. */
  dataDirectory: 'GANTRY_DATA_DIR',
  databaseUrl: 'GANTRY_DATABASE_URL',
  /** Overrides `spec.kafka.brokers`. */
  kafkaBrokers: 'GANTRY_KAFKA_BROKERS',
  /** Holds tls.crt, tls.key and ca.crt. When set, gRPC uses mutual TLS. */
  grpcTlsDirectory: 'GANTRY_GRPC_TLS_DIR',
  /** The PEM key (P-256) of the local token issuer; the public half is enough to verify. */
  tokenKeyFile: 'GANTRY_TOKEN_KEY_FILE',
  host: 'GANTRY_HOST',
  /** How long a stopping service keeps accepting, while load balancers take it out. */
  drainDelaySeconds: 'GANTRY_DRAIN_DELAY_SECONDS',
  /** How long a stopping service waits for the transfers in flight. */
  drainTimeoutSeconds: 'GANTRY_DRAIN_TIMEOUT_SECONDS',
  /** GANTRY_PORT_HL7, GANTRY_PORT_STORAGE_TLS and so on. */
  port: (name: PortName) => `GANTRY_PORT_${name.replace('Tls', '_TLS').toUpperCase()}`,
  /** GANTRY_ADDRESS_MWL_SCP and so on: the gRPC host:port of a service. */
  address: (service: ServiceName) => `GANTRY_ADDRESS_${service.replace('-', '_').toUpperCase()}`,
} as const;

/** Only these are given the blob store and its credentials. */
export const blobUsers: readonly ServiceName[] = ['storescp', 'fhir-api'];

/** The systems that a site depends on. */
export const dependencies = ['database', 'kafka', 'blob-store', 'issuer'] as const;
export type Dependency = (typeof dependencies)[number];
