export * from '../generated/gantry/v1/archive.ts';
export * from '../generated/gantry/v1/audit.ts';
export * from '../generated/gantry/v1/consent.ts';
export * from '../generated/gantry/v1/feed.ts';
export * from '../generated/gantry/v1/operations.ts';
export * from '../generated/gantry/v1/patient.ts';
export * from '../generated/gantry/v1/signer.ts';
export * from '../generated/gantry/v1/worklist.ts';
