export { dataSetPieces, dataSetXml, filePieces } from './dcmtk-format.ts';
export { documentTypeDefinition } from './dcmtk-grammar.ts';
export type { XmlOptions } from './element-text.ts';
export { adoptMarkupEncoding, type MarkupEncoding } from './encoding.ts';
export { nativeModelPieces, toNativeXml } from './native-model.ts';
