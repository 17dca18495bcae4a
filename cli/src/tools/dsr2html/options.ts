import type { HtmlOptions } from '@gantry/dicom/sr';
import { type CharsetSettings, charsetOptions } from '../framework/declared-charset.ts';
import {
  flag,
  type InputSettings,
  inputOptions,
  type OptionGroup,
  onlyWhen,
  option,
  under,
} from '../framework/index.ts';
import { type ReportSettings, reportOptions } from '../framework/report-options.ts';

export interface Settings extends HtmlOptions, ReportSettings, CharsetSettings {
  input: InputSettings;
  cssFile?: string;
}

const ALL_CODES = { inlineCodes: true, conceptCodes: true, unitCodes: true };

const page: OptionGroup<Settings> = {
  title: 'The page',
  options: [
    flag('+H3 --html-3.2', 'write HTML 3.2', { dialect: 'html3' }),
    flag('+H4 --html-4.0', 'write HTML 4.01 (default)', { dialect: 'html4' }),
    flag('+X1 --xhtml-1.1', 'write XHTML 1.1', { dialect: 'xhtml' }),
    flag('+Hd --add-document-type', 'begin with a DOCTYPE', { documentType: true }),
    option('+Sr --css-reference URL', 'link to this style sheet', (settings, url) => {
      settings.stylesheet = { url };
      settings.cssFile = undefined;
    }),
    option('+Sf --css-file FILE', 'copy this style sheet into the page', (settings, path) => {
      settings.cssFile = path;
    }),
    flag('+Dt --document-type-title', 'the title is the kind of report (default)', {
      patientTitle: false,
    }),
    flag('+Dp --patient-info-title', 'the title is the patient', { patientTitle: true }),
    flag('-Dh --no-document-header', 'leave out the table at the top', { omitHeader: true }),
  ],
  check({ dialect }, given) {
    const newer = ['--css-reference', '--css-file', '--code-details-tooltip'];
    onlyWhen(given, newer, dialect !== 'html3', 'without --html-3.2');
  },
};

const content: OptionGroup<Settings> = {
  title: 'Content items',
  options: [
    flag(
      '+Ri --expand-inline',
      'put short children beside their parent, others in an annex (default)',
      { inline: 'short' },
    ),
    flag('-Ri --never-expand-inline', 'put all in the annex', { inline: 'never' }),
    flag('+Ra --always-expand-inline', 'put all beside their parent', { inline: 'always' }),
    flag('+Rd --render-full-data', 'add coordinates, frame numbers and channels', {
      fullData: true,
    }),
    flag('+Rt --section-title-inline', "keep an item's name and value on one line", {
      titlesInline: true,
    }),
    flag('+Ci --render-inline-codes', 'show codes in running text too', { inlineCodes: true }),
    flag('+Cn --concept-name-codes', 'show the codes of concept names', { conceptCodes: true }),
    flag('+Cu --numeric-unit-codes', 'show the codes of units', { unitCodes: true }),
    flag('+Cv --code-value-unit', 'spell a unit as "mm" (default)', { unitMeanings: false }),
    flag('+Cm --code-meaning-unit', 'spell it as "millimeter"', { unitMeanings: true }),
    flag('+Cc --render-all-codes', 'the same as +Ci +Cn +Cu', ALL_CODES),
    flag('+Ct --code-details-tooltip', 'show all codes, as tooltips', {
      ...ALL_CODES,
      tooltips: true,
    }),
  ],
};

export const groups: OptionGroup<Settings>[] = [
  under('input', inputOptions),
  reportOptions,
  charsetOptions('--charset-check-all'),
  page,
  content,
];
