import type { DicomdirOptions } from '@gantry/dicom/dicomdir';
import {
  flag,
  lengthOptions,
  newVrOptions,
  type OptionGroup,
  type OutputSettings,
  onlyWhen,
  option,
  outputDefaults,
  under,
} from '../framework/index.ts';

export interface Settings extends DicomdirOptions {
  output: OutputSettings;
  descriptorFile?: string;
  descriptorCharacterSet: string;
  directory: string;
  mapNames?: boolean;
  recurse?: boolean;
  pattern?: string;
  allowRetired?: boolean;
  anyTransferSyntax?: boolean;
  path: string;
  mode: 'replace' | 'append' | 'update' | 'discard';
  backup: boolean;
}

export const defaults = (): Settings => ({
  output: { ...outputDefaults(), groupLengths: 'remove' },
  descriptorCharacterSet: 'ISO_IR 100',
  directory: '.',
  path: 'DICOMDIR',
  mode: 'replace',
  backup: true,
});

const fileSet: OptionGroup<Settings> = {
  title: 'The file-set',
  options: [
    option('+F --fileset-id ID', 'its name; "" for none (default GANTRY_MEDIA)', (settings, id) => {
      settings.fileSetId = id;
    }),
    option('+R --descriptor FILE', 'a text file in it that describes it', (settings, path) => {
      settings.descriptorFile = path;
    }),
    option(
      '+C --char-set TERM',
      'the character set of that file (default "ISO_IR 100")',
      (settings, term) => {
        settings.descriptorCharacterSet = term;
      },
    ),
    option(
      '+id --input-directory DIRECTORY',
      'its root, where paths start (default .)',
      (settings, path) => {
        settings.directory = path;
      },
    ),
    flag('-m --keep-filenames', 'paths must be in capitals already (default)', { mapNames: false }),
    flag('+m --map-filenames', 'list paths in capitals, without a final dot', { mapNames: true }),
    flag('-r --no-recurse', 'take only the files that are named (default)', { recurse: false }),
    flag('+r --recurse', 'take all files below the directories that are named, or below the root', {
      recurse: true,
    }),
    option(
      '+p --pattern PATTERN',
      'with +r: only file names that match, such as "IM*"',
      (settings, pattern) => {
        settings.pattern = pattern;
      },
    ),
  ],
  check({ recurse = false }, given) {
    onlyWhen(given, ['--pattern'], recurse, 'with --recurse');
    onlyWhen(given, ['--char-set'], given.has('--descriptor'), 'with --descriptor');
  },
};

const checks: OptionGroup<Settings> = {
  title: 'Checks',
  options: [
    flag('-W --no-consistency-check', 'do not compare a file with its patient, study and series', {
      inconsistency: 'ignore',
    }),
    flag('+W --warn-inconsist-files', 'warn when it contradicts them (default)', {
      inconsistency: 'warn',
    }),
    flag(
      '-a --abort-inconsist-file',
      'stop at the first file that does, or that cannot be listed',
      { inconsistency: 'refuse' },
    ),
    flag('-I --strict', 'leave out a file that lacks a required attribute (default)', {
      invent: false,
    }),
    flag('+I --invent', 'make up missing IDs, numbers and dates for its records', { invent: true }),
    flag(
      '+Ipi --invent-patient-id',
      'keep two names with one patient ID apart, with a made-up ID',
      { separatePatients: true },
    ),
    flag('+Nrs --allow-retired-sop', 'list curves, overlays, LUTs and stored prints', {
      allowRetired: true,
    }),
    flag('-Nxc --no-xfer-check', 'only warn of a file that is not explicit VR little endian', {
      anyTransferSyntax: true,
    }),
  ],
};

const writing: OptionGroup<Settings> = {
  title: 'The DICOMDIR',
  options: [
    option('+D --output-file FILE', 'where it goes (default ./DICOMDIR)', (settings, path) => {
      settings.path = path;
    }),
    flag('-A --replace', 'make it anew (default)', { mode: 'replace' }),
    flag('+A --append', 'add records to it', { mode: 'append' }),
    flag('+U --update', 'add records, and correct those that exist', { mode: 'update' }),
    flag('-w --discard', 'only check the files', { mode: 'discard' }),
    flag(
      '--create-backup',
      'keep the old one as FILE.BAK until the new one is in place (default)',
      { backup: true },
    ),
    flag('-nb --no-backup', 'do not', { backup: false }),
  ],
};

const groupLengths: OptionGroup<OutputSettings> = {
  title: 'Group length elements',
  options: [
    flag('-g --group-length-remove', 'write none (default)', { groupLengths: 'remove' }),
    flag('+g --group-length-create', 'give every group one', { groupLengths: 'create' }),
  ],
};

export const groups: OptionGroup<Settings>[] = [
  fileSet,
  checks,
  writing,
  ...[newVrOptions, groupLengths, lengthOptions].map((group) => under('output', group)),
];
