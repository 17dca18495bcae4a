import { type InstanceReference, type ObjectValue, renderReportHtml } from '@gantry/dicom/sr';
import { adoptMarkupEncoding } from '@gantry/dicom/xml/write';
import { settleCharset } from '../framework/declared-charset.ts';
import { loadDicom } from '../framework/dicom-files.ts';
import { defineTool, ExitCode, inputDefaults } from '../framework/index.ts';
import { parseReport } from '../framework/report-options.ts';
import { groups, type Settings } from './options.ts';

const uids = ({ sopClassUid, sopInstanceUid }: InstanceReference) => [sopClassUid, sopInstanceUid];

/** The address that viewers built on DCMTK intercept to open the object. */
function linkTo(reference: InstanceReference | ObjectValue): string {
  const object = 'type' in reference ? reference : undefined;
  const parameters: [string, (string | number)[] | undefined][] = [
    [object?.type.toLowerCase() ?? 'composite', uids(reference)],
    ['pstate', object?.presentationState && uids(object.presentationState)],
    ['frames', object?.frames],
    ['segments', object?.segments],
    ['channels', object?.channels.flat()],
  ];
  const query = parameters.flatMap(([name, values]) => {
    return values?.length ? [`${name}=${values.map(encodeURIComponent).join('+')}`] : [];
  });
  return `http://localhost/dicom.cgi?${query.join('&')}`;
}

export const run = defineTool<Settings>({
  name: 'dsr2html',
  summary: 'render a structured report as a web page',
  parameters: [
    { name: 'IN', help: 'the report, or - for standard input' },
    { name: 'OUT', help: 'the page; standard output by default', optional: true },
  ],
  defaults: () => ({ input: inputDefaults() }),
  groups,
  main(settings, [from = '', to = '-'], context) {
    const { dataSet } = loadDicom(context, from, settings.input, ExitCode.CannotRender);
    settleCharset(dataSet, settings);
    const { label, encode } = adoptMarkupEncoding(dataSet);
    const report = parseReport(dataSet, from, settings, context.log);
    const { cssFile } = settings;
    const css = cssFile && new TextDecoder().decode(context.readInput(cssFile));
    const stylesheet = css === undefined ? settings.stylesheet : { css };
    const page = renderReportHtml(report, { ...settings, stylesheet, encoding: label, linkTo });
    context.writeOutput(to, encode(page));
    return 0;
  },
});
