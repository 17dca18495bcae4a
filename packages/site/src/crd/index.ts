export { hospitalSiteResource, modalityAeResource } from './definitions.ts';
export * from './status.ts';
export { withoutDefaults } from './without-defaults.ts';
