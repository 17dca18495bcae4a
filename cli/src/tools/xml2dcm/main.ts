import { Tag } from '@gantry/dicom';
import { type ReadXmlOptions, readDicomXml } from '@gantry/dicom/xml';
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
} from '../framework/index.ts';
import {
  generateUids,
  loadXml,
  type UidSettings,
  uidOptions,
} from '../framework/xml-input-options.ts';

interface Settings extends ReadXmlOptions, UidSettings {
  output: OutputSettings;
  ignoreMeta?: boolean;
  updateMeta?: boolean;
}

const reading: OptionGroup<Settings> = {
  title: 'The XML',
  options: [
    flag('+f --read-meta-info', 'use its <meta-header> (default)', { ignoreMeta: false }),
    flag('-f --ignore-meta-info', 'make the meta information afresh', { ignoreMeta: true }),
    flag('+Fu --update-meta-info', 'use it, but name Gantry as the implementation', {
      updateMeta: true,
    }),
    flag('+Vd --validate-document', 'check its whole structure first', { validate: true }),
    flag('+Vn --check-namespace', "insist on DCMTK's namespace", { checkNamespace: true }),
    flag('-E --stop-on-error', 'a faulty element is an error (default)', {
      skipFaultyElements: false,
    }),
    flag('+E --ignore-errors', 'leave it out, with a warning', { skipFaultyElements: true }),
  ],
  check({ output }, given) {
    onlyWhen(given, ['--update-meta-info'], output.format !== 'dataset', 'without --write-dataset');
  },
};

export const run = defineTool<Settings>({
  name: 'xml2dcm',
  summary: "make a DICOM file from DCMTK's XML",
  parameters: [
    { name: 'IN', help: 'the XML, or - for standard input' },
    { name: 'OUT', help: 'the DICOM file, or - for standard output' },
  ],
  defaults: () => ({ output: { ...outputDefaults(), format: 'file' } }),
  groups: [
    reading,
    uidOptions,
    ...[
      outputFormatOptions,
      outputSyntaxOptions,
      newVrOptions,
      groupLengthOptions,
      lengthOptions,
      paddingOptions,
    ].map((group) => under('output', group)),
  ],
  main(settings, [from = '', to = ''], context) {
    const options = { ...settings, warn: context.log.warn, readFile: context.readInput };
    const object = loadXml(context, from, (xml) => readDicomXml(xml, options));
    if (settings.generateUids) generateUids(object.dataSet, settings.overwriteUids);
    if (settings.updateMeta) {
      object.meta?.delete(Tag.ImplementationClassUID);
      object.meta?.delete(Tag.ImplementationVersionName);
    }
    saveDicom(
      context,
      to,
      settings.ignoreMeta ? { ...object, meta: undefined } : object,
      settings.output,
    );
    return 0;
  },
});
