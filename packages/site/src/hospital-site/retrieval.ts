export const retrievalFields = {};
