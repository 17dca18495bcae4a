export { bind } from '../network/bind.ts';
export { Metrics } from '../telemetry/metrics.ts';
export * from './backends.ts';
export { createHealthServer } from './health.ts';
export * from './host.ts';
export { runtimeMigrations } from './hosted-service.ts';
export { readMutualTls } from './live-configuration.ts';
export * from './settings.ts';
