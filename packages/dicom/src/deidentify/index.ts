export { reasonToHoldBack } from './burned-in.ts';
export { deidentify } from './profile.ts';
export { MIN_KEY_BYTES, type Project } from './project.ts';
