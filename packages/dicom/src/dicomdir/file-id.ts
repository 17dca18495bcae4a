import { DicomdirError } from './errors.ts';

const MAX_COMPONENTS = 8;

/** PS3.10 sections 8.2 and 8.5. */
export function checkFileId(fileId: readonly string[]): void {
  if (fileId.length === 0 || fileId.length > MAX_COMPONENTS) {
    throw new DicomdirError(`a path on DICOM media has 1 to ${MAX_COMPONENTS} parts`);
  }
  if (!fileId.every((part) => /^[A-Z\d_]{1,8}$/.test(part))) {
    throw new DicomdirError('each part of a path on DICOM media is 1 to 8 of A-Z, 0-9 and _');
  }
}

export function checkFileSetId(id: string): void {
  if (!/^[A-Z\d_]{0,16}$/.test(id)) {
    throw new DicomdirError('a file-set ID is up to 16 of A-Z, 0-9 and _');
  }
}
