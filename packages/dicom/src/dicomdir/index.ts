export { Dicomdir, type DicomdirOptions } from './dicomdir.ts';
export { DicomdirError, InconsistencyError } from './errors.ts';
export { checkFileId } from './file-id.ts';
export { type ReferencedFile, referencedFiles, rewriteDicomdir } from './record-tree.ts';
export { instanceRecordType } from './record-types.ts';
