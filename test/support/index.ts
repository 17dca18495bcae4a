export * from './gantry.ts';
export * from './kafka.ts';
export * from './manifests.ts';
export * from './otlp.ts';
export * from './peers.ts';
export * from './processes.ts';
export * from './s3.ts';
export * from './site.ts';
