import { TransferSyntax } from '@gantry/dicom';
import { type ReadReportXmlOptions, readReportXml } from '@gantry/dicom/sr/xml';
import { saveDicom } from '../framework/dicom-files.ts';
import {
  defineTool,
  flag,
  groupLengthOptions,
  lengthOptions,
  newVrOptions,
  type OptionGroup,
  type OutputSettings,
  onlyWhen,
  outputDefaults,
  outputFormatOptions,
  outputSyntaxOptions,
  paddingOptions,
  under,
  without,
} from '../framework/index.ts';
import {
  generateUids,
  loadXml,
  type UidSettings,
  uidOptions,
} from '../framework/xml-input-options.ts';

interface Settings extends ReadReportXmlOptions, UidSettings {
  output: OutputSettings;
}

const reading: OptionGroup<Settings> = {
  title: 'The XML',
  options: [
    flag('+Ee --template-envelope', 'a <template> encloses its item', { templateEnvelope: true }),
    flag('+Vs --validate-schema', 'insist on the default form, with its order and lengths', {
      validate: true,
    }),
    flag('+Vn --check-namespace', "insist on DCMTK's namespace", { checkNamespace: true }),
  ],
  check({ templateEnvelope }, given) {
    onlyWhen(given, ['--validate-schema'], !templateEnvelope, 'without --template-envelope');
  },
};

const syntax: OptionGroup<OutputSettings> = {
  ...outputSyntaxOptions,
  options: [
    flag('+t= --write-xfer-same', 'the same as +te, as XML has none (default)', {
      transferSyntax: 'same',
    }),
    ...without(outputSyntaxOptions, '--write-xfer-same').options,
  ],
};

export const run = defineTool<Settings>({
  name: 'xml2dsr',
  summary: "make a structured report from DCMTK's SR XML",
  parameters: [
    { name: 'IN', help: 'the XML, or - for standard input' },
    { name: 'OUT', help: 'the report, or - for standard output' },
  ],
  defaults: () => ({ output: outputDefaults() }),
  groups: [
    reading,
    uidOptions,
    ...[
      outputFormatOptions,
      syntax,
      newVrOptions,
      groupLengthOptions,
      lengthOptions,
      paddingOptions,
    ].map((group) => under('output', group)),
  ],
  main(settings, [from = '', to = ''], context) {
    const options = { ...settings, warn: context.log.warn };
    const dataSet = loadXml(context, from, (xml) => readReportXml(xml, options));
    if (settings.generateUids) generateUids(dataSet, settings.overwriteUids);
    saveDicom(
      context,
      to,
      { dataSet, transferSyntax: TransferSyntax.ExplicitVRLittleEndian },
      settings.output,
    );
    return 0;
  },
});
