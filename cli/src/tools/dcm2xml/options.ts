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
import { type LongValueSettings, longValueOptions } from '../framework/long-value-options.ts';

export interface Settings extends CharsetSettings {
  input: InputSettings;
  longValues: LongValueSettings;
  native?: boolean;
  namespace?: boolean;
  dtd?: 'reference' | 'embed';
  dtdFile?: string;
  omitNames?: boolean;
  writeBinary?: boolean;
  encoding?: 'hex' | 'uuid' | 'base64';
}

const DCMTK_ONLY = [
  '--add-dtd-reference',
  '--embed-dtd-content',
  '--write-element-name',
  '--no-element-name',
  '--write-binary-data',
];

const output: OptionGroup<Settings> = {
  title: 'The XML',
  options: [
    flag('-dtk --dcmtk-format', "write DCMTK's format, which xml2dcm reads (default)", {
      native: false,
    }),
    flag('-nat --native-format', 'write the Native DICOM Model of PS3.19', { native: true }),
    flag('+Xn --use-xml-namespace', "declare the format's namespace", { namespace: true }),
    flag('+Xd --add-dtd-reference', 'refer to dcm2xml.dtd', { dtd: 'reference' }),
    flag('+Xe --embed-dtd-content', 'include a DTD', { dtd: 'embed' }),
    option('+Xf --use-dtd-file FILE', 'with +Xe: include this one', (settings, path) => {
      settings.dtdFile = path;
    }),
    flag('+Wn --write-element-name', "give each element's keyword (default)", { omitNames: false }),
    flag('-Wn --no-element-name', 'give only its tag', { omitNames: true }),
    flag('+Wb --write-binary-data', 'include OB, OW and UN values; long ones need +M too', {
      writeBinary: true,
    }),
    flag('+Eh --encode-hex', "with +Wb: as hex numbers (DCMTK's default)", { encoding: 'hex' }),
    flag('+Eu --encode-uuid', 'with -nat: only a UUID in their place (its default)', {
      encoding: 'uuid',
    }),
    flag('+Eb --encode-base64', 'with +Wb or -nat: as Base64', { encoding: 'base64' }),
  ],
  check({ native = false, dtd, encoding, writeBinary = false }, given) {
    onlyWhen(given, DCMTK_ONLY, !native, 'without --native-format');
    onlyWhen(given, ['--use-dtd-file'], dtd === 'embed', 'with --embed-dtd-content');
    onlyWhen(
      given,
      ['--encode-hex'],
      encoding !== 'hex' || writeBinary,
      'with --write-binary-data',
    );
    onlyWhen(given, ['--encode-uuid'], encoding !== 'uuid' || native, 'with --native-format');
    onlyWhen(
      given,
      ['--encode-base64'],
      encoding !== 'base64' || native || writeBinary,
      'with --write-binary-data or --native-format',
    );
  },
};

export const groups: OptionGroup<Settings>[] = [
  under('input', inputOptions),
  under('longValues', longValueOptions(false)),
  charsetOptions('+Cc --charset-check-all'),
  output,
];
