export { type ReadReportXmlOptions, readReportXml } from './read.ts';
export { writeReportXml } from './write.ts';
export type { ReportXmlOptions } from './writer.ts';
