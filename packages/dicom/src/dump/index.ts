export { dumpDataSet, dumpDataSetPieces, dumpDicom, dumpElement, dumpPieces } from './dump.ts';
export type { DumpOptions } from './element-value.ts';
export { paletteFor } from './line.ts';
export { tagText, transferSyntaxTitle, uidName } from './names.ts';
export { tidy } from './tidy.ts';
