export { type Observer, type Status, statusOf } from './header.ts';
export type { HtmlOptions } from './html/markup.ts';
export { renderReportHtml } from './html/page.ts';
export { type ReportKind, reportKindOf } from './kinds.ts';
export * from './model.ts';
export { printReport } from './print.ts';
export type { PrintOptions } from './print-value.ts';
export { type ReadReportOptions, readReport } from './read.ts';
export * from './summary.ts';
