/** A file cannot be listed, or a DICOMDIR cannot be read. The message quotes no patient data. */
export class DicomdirError extends Error {}

/** A file contradicts the record of its patient, study or series. */
export class InconsistencyError extends DicomdirError {}
