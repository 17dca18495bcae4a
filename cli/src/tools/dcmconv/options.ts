import { characterSetOf } from '@gantry/dicom';
import { type LossSettings, lossOptions } from '../framework/charset-options.ts';
import {
  flag,
  groupLengthOptions,
  type InputSettings,
  inputDefaults,
  inputOptions,
  lengthOptions,
  newVrOptions,
  type OptionGroup,
  type OutputSettings,
  onlyWhen,
  option,
  outputDefaults,
  outputFormatOptions,
  outputSyntaxOptions,
  paddingOptions,
  UsageError,
  under,
  unknownVrOptions,
} from '../framework/index.ts';
import {
  type ParsingSettings,
  parsingDefaults,
  parsingOptions,
} from '../framework/parsing-options.ts';

export interface Settings extends LossSettings {
  input: InputSettings;
  parsing: ParsingSettings;
  output: OutputSettings;
  characterSet?: string;
  removeInvalidGroups?: boolean;
  refuseOversized?: boolean;
}

export const defaults = (): Settings => ({
  input: inputDefaults(),
  parsing: parsingDefaults(),
  output: outputDefaults(),
});

const changes: OptionGroup<Settings> = {
  title: 'Changes',
  options: [
    flag('+U8 --convert-to-utf8', 'convert the text to UTF-8', { characterSet: 'ISO_IR 192' }),
    flag('+L1 --convert-to-latin1', 'convert it to Latin-1', { characterSet: 'ISO_IR 100' }),
    flag('+A7 --convert-to-ascii', 'convert it to ASCII', { characterSet: '' }),
    option(
      '+C --convert-to-charset TERM',
      'convert it to this Specific Character Set',
      (settings, term) => {
        if (!characterSetOf(term).known)
          throw new UsageError(`${term} is not a DICOM character set`);
        settings.characterSet = term;
      },
    ),
    flag('-ig --no-invalid-groups', 'remove groups 0000 to 0003, 0005, 0007 and FFFF', {
      removeInvalidGroups: true,
    }),
    flag(
      '+eo --write-oversized',
      'give a sequence of 4 GiB or more an undefined length (default)',
      { refuseOversized: false },
    ),
    flag('-eo --abort-oversized', 'fail on such a sequence', { refuseOversized: true }),
  ],
  check({ characterSet }, given) {
    const converts = characterSet !== undefined;
    onlyWhen(
      given,
      ['--transliterate', '--discard-illegal'],
      converts,
      'with a --convert-to option',
    );
  },
};

const format: OptionGroup<OutputSettings> = {
  ...outputFormatOptions,
  options: [
    flag('+Fm --write-new-meta-info', 'write a Part 10 file with new meta information (default)', {
      format: 'newMeta',
    }),
    ...outputFormatOptions.options,
  ],
};

const syntax: OptionGroup<OutputSettings> = {
  ...outputSyntaxOptions,
  options: [
    ...outputSyntaxOptions.options,
    flag('+tg --write-xfer-ge', "GE's private implicit VR with big endian pixels", {
      transferSyntax: 'ge',
    }),
  ],
};

export const groups: OptionGroup<Settings>[] = [
  under('input', inputOptions),
  under('input', unknownVrOptions),
  under('parsing', parsingOptions),
  changes,
  lossOptions,
  ...[format, syntax, newVrOptions, groupLengthOptions, lengthOptions, paddingOptions].map(
    (group) => under('output', group),
  ),
];
