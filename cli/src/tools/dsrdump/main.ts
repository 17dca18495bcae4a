import { convertCharacterSet, UTF8 } from '@gantry/dicom';
import { type PrintOptions, printReport } from '@gantry/dicom/sr';
import { reinterpret } from '../framework/declared-charset.ts';
import { loadDicom } from '../framework/dicom-files.ts';
import {
  defineTool,
  flag,
  type InputSettings,
  inputDefaults,
  inputOptions,
  type OptionGroup,
  refused,
  type ToolContext,
  ToolError,
  under,
} from '../framework/index.ts';
import { parseReport, type ReportSettings, reportOptions } from '../framework/report-options.ts';

interface Settings extends PrintOptions, ReportSettings {
  input: InputSettings;
  utf8?: boolean;
  fileNames?: boolean;
}

const printing: OptionGroup<Settings> = {
  title: 'Printing',
  options: [
    flag('+U8 --convert-to-utf8', 'convert the text to UTF-8 first', { utf8: true }),
    flag('+Pf --print-filename', 'name each file above its report', { fileNames: true }),
    flag('-Ph --no-document-header', 'print only the content tree', { omitHeader: true }),
    flag('+Pn --number-nested-items', 'begin each line with its position, such as 1.2', {
      numbered: true,
    }),
    flag('-Pn --indent-nested-items', 'indent it (default)', { numbered: false }),
    flag('+Pl --print-long-values', 'show whole texts and lists', { full: true }),
    flag('-Pl --shorten-long-values', 'cut them (default)', { full: false }),
    flag('+Pu --print-instance-uid', 'show the UIDs of referenced objects', { instanceUids: true }),
    flag('-Ps --print-sopclass-short', 'name their classes briefly (default)', {
      sopClasses: 'short',
    }),
    flag('+Ps --print-sopclass-long', 'name them in full', { sopClasses: 'long' }),
    flag('+Psu --print-sopclass-uid', 'give them as UIDs', { sopClasses: 'uid' }),
    flag('+Pc --print-all-codes', 'show the codes of concept names too', { conceptCodes: true }),
    flag('+Pi --print-invalid-codes', 'show what there is of an incomplete code', {
      invalidCodes: true,
    }),
    flag('-Pi --no-invalid-codes', 'only say that it is invalid (default)', {
      invalidCodes: false,
    }),
    flag('+Pt --print-template-id', 'show which template a container follows', { templates: true }),
    flag('+Pe --indicate-enhanced', 'put * after a code that names its context group', {
      markEnhancedCodes: true,
    }),
    flag('-Pe --no-enhanced-mode', 'do not (default)', { markEnhancedCodes: false }),
    flag('+C --print-color', 'use colours', { colour: true }),
    flag('-C --no-color', 'use none (default)', { colour: false }),
    refused('-dd --verbose-debug', 'DCMTK dropped it too; use -d -Ip'),
  ],
};

function dumpFile(path: string, settings: Settings, context: ToolContext): void {
  const { dataSet } = loadDicom(context, path, settings.input);
  if (settings.utf8) convertCharacterSet(dataSet, UTF8.term);
  // The text goes out in the file's own encoding, byte for byte.
  reinterpret(dataSet, (own) => ({ ...own, decode: (bytes) => bytes.toString('latin1') }));
  const report = parseReport(dataSet, path, settings, context.log);
  context.print(Buffer.from(printReport(report, settings), 'latin1'));
}

export const run = defineTool<Settings>({
  name: 'dsrdump',
  summary: 'print structured reports',
  parameters: [{ name: 'FILE', help: 'a report, or - for standard input', repeats: true }],
  defaults: () => ({ input: inputDefaults() }),
  groups: [under('input', inputOptions), reportOptions, printing],
  main(settings, paths, context) {
    let failures = 0;
    for (const [index, path] of paths.entries()) {
      context.progress('dumping', index, paths.length);
      if (settings.fileNames) {
        const rule = index > 0 ? `${'-'.repeat(79)}\n` : '';
        context.print(`${rule}dsrdump (${index + 1}/${paths.length}): ${path}\n\n`);
      }
      try {
        dumpFile(path, settings, context);
      } catch (error) {
        if (!(error instanceof ToolError)) throw error;
        context.log.fatal(error.message);
        failures++;
      }
    }
    return Math.min(failures, 255);
  },
});
