export const storageFields = {};
