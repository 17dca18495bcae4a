export { type ReadReportXmlOptions, readReportXml } from './read.ts';
export type { ReportXmlOptions } from './report-parts.ts';
export { writeReportXml } from './write.ts';
