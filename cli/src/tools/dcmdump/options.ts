import type { DumpOptions } from '@gantry/dicom/dump';
import {
  flag,
  type InputSettings,
  inputDefaults,
  inputOptions,
  type OptionGroup,
  onlyWhen,
  option,
  under,
  unknownVrOptions,
} from '../framework/index.ts';
import {
  type LongValueSettings,
  longValueDefaults,
  longValueOptions,
} from '../framework/long-value-options.ts';
import {
  type ParsingSettings,
  parsingDefaults,
  parsingOptions,
  tagArgument,
} from '../framework/parsing-options.ts';

export interface Settings extends DumpOptions {
  input: InputSettings;
  parsing: ParsingSettings;
  longValues: LongValueSettings;
  scan: boolean;
  pattern?: string;
  recurse?: boolean;
  utf8?: boolean;
  fileNames?: 'all' | 'matching';
  printDamaged?: boolean;
  search: number[];
  firstOnly?: boolean;
  prependPath?: boolean;
  pixelDirectory?: string;
}

export const defaults = (): Settings => ({
  input: inputDefaults(),
  parsing: parsingDefaults(),
  longValues: longValueDefaults(true),
  scan: false,
  search: [],
  raw: true,
});

const directories: OptionGroup<Settings> = {
  title: 'Directories',
  options: [
    flag('+sd --scan-directories', 'dump the files in a directory that is named', { scan: true }),
    option(
      '+sp --scan-pattern PATTERN',
      'with +sd: only file names that match, such as "*.dcm"',
      (settings, pattern) => {
        settings.pattern = pattern;
      },
    ),
    flag('-r --no-recurse', 'stay out of subdirectories (default)', { recurse: false }),
    flag('+r --recurse', 'with +sd: enter subdirectories', { recurse: true }),
  ],
  check({ scan, recurse }, given) {
    const dependent = ['--scan-pattern', ...(recurse ? ['--recurse'] : [])];
    onlyWhen(given, dependent, scan, 'with --scan-directories');
  },
};

const printing: OptionGroup<Settings> = {
  title: 'Printing',
  options: [
    flag('+U8 --convert-to-utf8', 'convert the text to UTF-8 first', { utf8: true }),
    flag('+L --print-all', 'show whole values', { full: true }),
    flag('-L --print-short', 'cut values at 70 characters (default)', { full: false }),
    flag('+T --print-tree', 'show only names and values, as a tree', { tree: true }),
    flag('-T --print-indented', 'show tags, VRs and lengths too (default)', { tree: false }),
    flag('+F --print-filename', 'name each file above its dump', { fileNames: 'all' }),
    flag('+Fs --print-file-search', 'with +P: name the files that have a match', {
      fileNames: 'matching',
    }),
    flag('+Un --map-uid-names', 'show well-known UIDs by name (default)', { numericUids: false }),
    flag('-Un --no-uid-names', 'show every UID as a number', { numericUids: true }),
    flag('+Qn --quote-nonascii', 'spell other bytes than ASCII as &#233;', { quote: 'markup' }),
    flag('+Qo --quote-as-octal', 'spell them as \\351', { quote: 'octal' }),
    flag('-Qn --print-nonascii', 'write them as they are (default)', { quote: undefined }),
    flag('+C --print-color', 'use colours', { colour: true }),
    flag('-C --no-color', 'use none (default)', { colour: false }),
    flag('-E --stop-on-error', 'print nothing of a damaged file (default)', {
      printDamaged: false,
    }),
    flag('+E --ignore-errors', 'print what comes before the damage', { printDamaged: true }),
    option(
      '+W --write-pixel DIRECTORY',
      'save pixel data there as FILE.N.raw, little endian',
      (settings, directory) => {
        settings.pixelDirectory = directory;
      },
    ),
  ],
};

const searching: OptionGroup<Settings> = {
  title: 'Searching',
  options: [
    option(
      '+P --search TAG',
      'print only this element, given as gggg,eeee or keyword; can be repeated',
      (settings, tag) => {
        settings.search.push(tagArgument(tag));
      },
    ),
    flag('+s --search-all', 'print every match, at any depth (default)', { firstOnly: false }),
    flag('-s --search-first', 'print the first match', { firstOnly: true }),
    flag('+p --prepend', 'put the enclosing sequences before a match', { prependPath: true }),
    flag('-p --no-prepend', 'print the match alone (default)', { prependPath: false }),
  ],
  check({ search, tree }, given) {
    const dependent = ['--search-all', '--search-first', '--prepend', '--no-prepend'];
    onlyWhen(given, [...dependent, '--print-file-search'], search.length > 0, 'with --search');
    onlyWhen(given, ['--prepend'], !tree, 'without --print-tree');
  },
};

export const groups: OptionGroup<Settings>[] = [
  under('input', inputOptions),
  directories,
  under('longValues', longValueOptions(true)),
  under('input', unknownVrOptions),
  under('parsing', parsingOptions),
  printing,
  searching,
];
