export const worklistFields = {};
