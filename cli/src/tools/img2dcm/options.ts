import type { JpegOptions, TargetName } from '@gantry/dicom/image-import';
import { type LossSettings, lossOptions } from '../framework/charset-options.ts';
import {
  flag,
  groupLengthOptions,
  lengthOptions,
  type OptionGroup,
  type OutputSettings,
  oneOf,
  onlyWhen,
  option,
  outputDefaults,
  outputFormatOptions,
  paddingOptions,
  under,
  without,
} from '../framework/index.ts';

const FORMATS = ['JPEG', 'BMP', 'PNG'] as const;

export interface Settings extends JpegOptions, LossSettings {
  output: OutputSettings;
  /** By default the first bytes of each file tell. */
  format?: (typeof FORMATS)[number];
  template?: { path: string; xml: boolean };
  source?: { path: string; series: boolean };
  nextInstance?: boolean;
  validate?: boolean;
  checkNamespace?: boolean;
  checks: boolean;
  insertType2: boolean;
  inventType1: boolean;
  keys: string[];
  target: TargetName;
}

export const defaults = (): Settings => ({
  output: { ...outputDefaults(), padding: 'remove' },
  checks: true,
  insertType2: true,
  inventType1: true,
  keys: [],
  target: 'secondaryCapture',
});

const images: OptionGroup<Settings> = {
  title: 'The images',
  options: [
    option(
      '-i --input-format FORMAT',
      'JPEG, BMP or PNG; by default the content tells',
      (settings, format) => {
        settings.format = oneOf(format.toUpperCase(), FORMATS);
      },
    ),
    flag('-dp --disable-progr', 'refuse a progressive JPEG', { refuseProgressive: true }),
    flag('-de --disable-ext', 'refuse an extended sequential JPEG', { refuseExtended: true }),
    flag('-jf --insist-on-jfif', 'refuse a JPEG without a JFIF header', { requireJfif: true }),
    flag('-ka --keep-appn', "keep a JPEG's EXIF and other application segments", {
      keepApplicationSegments: true,
    }),
    flag('-rc --remove-com', "remove a JPEG's comments", { removeComments: true }),
  ],
};

const attributes: OptionGroup<Settings> = {
  title: 'Attributes, each source overriding the one before',
  options: [
    option('-df --dataset-from FILE', 'start from this DICOM file', (settings, path) => {
      settings.template = { path, xml: false };
    }),
    option(
      '-dx --dataset-from-xml FILE',
      'start from this XML, as dcm2xml writes it',
      (settings, path) => {
        settings.template = { path, xml: true };
      },
    ),
    flag('+Vd --validate-document', 'with -dx: check its whole structure first', {
      validate: true,
    }),
    flag('+Vn --check-namespace', "with -dx: insist on DCMTK's namespace", {
      checkNamespace: true,
    }),
    option(
      '-stf --study-from FILE',
      'join the patient and study of this DICOM file',
      (settings, path) => {
        settings.source = { path, series: false };
      },
    ),
    option('-sef --series-from FILE', 'join its series too', (settings, path) => {
      settings.source = { path, series: true };
    }),
    flag('-ii --instance-inc', 'take the Instance Number of that file or the template, plus one', {
      nextInstance: true,
    }),
    option(
      '-k --key PATH=VALUE',
      'set an element, such as PatientID=7 or Sequence[0].Keyword=x',
      (settings, key) => {
        settings.keys.push(key);
      },
    ),
    flag('--do-checks', 'see that the required attributes are there (default)', { checks: true }),
    flag('--no-checks', 'neither check nor add any', { checks: false }),
    flag('+i2 --insert-type2', 'add missing type 2 attributes, empty (default)', {
      insertType2: true,
    }),
    flag('-i2 --no-type2-insert', 'a missing one is an error', { insertType2: false }),
    flag('+i1 --invent-type1', 'make up missing type 1 attributes where possible (default)', {
      inventType1: true,
    }),
    flag('-i1 --no-type1-invent', 'a missing one is an error', { inventType1: false }),
  ],
  check({ template, source, checks }, given) {
    onlyWhen(
      given,
      ['--validate-document', '--check-namespace'],
      template?.xml ?? false,
      'with --dataset-from-xml',
    );
    onlyWhen(given, ['--instance-inc'], Boolean(template ?? source), 'with a file to take it from');
    onlyWhen(given, ['--insert-type2', '--invent-type1'], checks, 'with --do-checks');
  },
};

const target: OptionGroup<Settings> = {
  title: 'SOP class',
  options: [
    flag('-sc --sec-capture', 'Secondary Capture (default)', { target: 'secondaryCapture' }),
    flag('-nsc --new-sc', 'the Multi-frame Secondary Capture class that fits the pixels', {
      target: 'multiFrameSecondaryCapture',
    }),
    flag('-vlp --vl-photo', 'VL Photographic Image', { target: 'photograph' }),
    flag('-oph --oph-photo', 'Ophthalmic Photography, 8 or 16 bit', { target: 'ophthalmic' }),
  ],
};

export const groups: OptionGroup<Settings>[] = [
  images,
  attributes,
  lossOptions,
  target,
  ...[
    outputFormatOptions,
    groupLengthOptions,
    lengthOptions,
    without(paddingOptions, '--padding-retain'),
  ].map((group) => under('output', group)),
];
