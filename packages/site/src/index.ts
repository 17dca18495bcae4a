export * from './address-ranges.ts';
export * from './configuration.ts';
export * from './fields.ts';
export * from './hospital-site/schema.ts';
export * from './manifests.ts';
export * from './modality-ae/schema.ts';
export * from './secrets.ts';
export * from './services.ts';
