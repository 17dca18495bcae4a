import { type ReportXmlOptions, writeReportXml } from '@gantry/dicom/sr/xml/write';
import { adoptMarkupEncoding } from '@gantry/dicom/xml/write';
import {
  type CharsetSettings,
  charsetOptions,
  settleCharset,
} from '../framework/declared-charset.ts';
import { loadDicom } from '../framework/dicom-files.ts';
import {
  defineTool,
  ExitCode,
  flag,
  type InputSettings,
  inputDefaults,
  inputOptions,
  type OptionGroup,
  onlyWhen,
  under,
} from '../framework/index.ts';
import { parseReport, type ReportSettings, reportOptions } from '../framework/report-options.ts';

interface Settings extends ReportXmlOptions, ReportSettings, CharsetSettings {
  input: InputSettings;
}

const OUTSIDE_SCHEMA = [
  '--attr-all',
  '--attr-code',
  '--attr-relationship',
  '--attr-value-type',
  '--attr-template-id',
  '--template-envelope',
  '--write-empty-tags',
];

const output: OptionGroup<Settings> = {
  title: 'The XML',
  options: [
    flag('+Ea --attr-all', 'the same as +Ec +Er +Ev +Et', {
      codeAttributes: true,
      relationshipAttribute: true,
      valueTypeAttribute: true,
      templateAttributes: true,
    }),
    flag('+Ec --attr-code', "put a code's value and scheme in attributes", {
      codeAttributes: true,
    }),
    flag('+Er --attr-relationship', 'put the relationship in an attribute', {
      relationshipAttribute: true,
    }),
    flag('+Ev --attr-value-type', 'write <item valType="TEXT"> for <text>', {
      valueTypeAttribute: true,
    }),
    flag('+Et --attr-template-id', 'with +Wt: put the template in attributes', {
      templateAttributes: true,
    }),
    flag('+Ee --template-envelope', 'with +Wt: put the item inside its <template>', {
      templateEnvelope: true,
    }),
    flag('+Xs --add-schema-reference', 'refer to dsr2xml.xsd', { schemaReference: true }),
    flag('+Xn --use-xml-namespace', "declare DCMTK's namespace", { namespace: true }),
    flag('+We --write-empty-tags', 'write elements that have no value too', { emptyTags: true }),
    flag('+Wi --write-item-id', 'give every item an id', { allIds: true }),
    flag('+Wt --write-template-id', 'say which template a container follows', { templates: true }),
  ],
  check({ templates = false, schemaReference }, given) {
    onlyWhen(
      given,
      ['--attr-template-id', '--template-envelope'],
      templates,
      'with --write-template-id',
    );
    onlyWhen(given, OUTSIDE_SCHEMA, !schemaReference, 'without --add-schema-reference');
  },
};

export const run = defineTool<Settings>({
  name: 'dsr2xml',
  summary: 'write a structured report as XML',
  parameters: [
    { name: 'IN', help: 'the report, or - for standard input' },
    { name: 'OUT', help: 'the XML; standard output by default', optional: true },
  ],
  defaults: () => ({ input: inputDefaults() }),
  groups: [
    under('input', inputOptions),
    reportOptions,
    charsetOptions('+Cc --charset-check-all'),
    output,
  ],
  main(settings, [from = '', to = '-'], context) {
    const { dataSet } = loadDicom(context, from, settings.input, ExitCode.CannotLoadForXml);
    settleCharset(dataSet, settings);
    const { label, encode } = adoptMarkupEncoding(dataSet);
    const report = parseReport(dataSet, from, settings, context.log);
    context.writeOutput(to, encode(writeReportXml(report, { ...settings, encoding: label })));
    return 0;
  },
});
