export const clusterFields = {};
