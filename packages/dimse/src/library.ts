import type * as DcmjsDimse from 'dcmjs-dimse';

export type Library = typeof DcmjsDimse;

let loading: Promise<Library> | undefined;

/** Loads dcmjs-dimse on the first association: it brings all of dcmjs, which is slow to import. */
export function loadLibrary(): Promise<Library> {
  loading ??= import('dcmjs-dimse').then(({ default: library }) => {
    library.log.disableAll();
    // It describes each association for its log even so, at a cost that grows with the contexts.
    library.association.Association.prototype.toString = () => '';
    // It would announce the smaller of this and what each association asks for.
    library.Implementation.setMaxPduLength(0xffffffff);
    return library;
  });
  return loading;
}
