export const signingFields = {};
