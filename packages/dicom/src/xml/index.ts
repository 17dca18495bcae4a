export { XmlError } from './node.ts';
export { type ReadXmlOptions, readDicomXml } from './read.ts';
export * from './write.ts';
