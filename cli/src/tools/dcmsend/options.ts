import { flag, integer, type OptionGroup, onlyWhen, option, under } from '../framework/index.ts';
import { type PeerSettings, peerDefaults, peerOptions } from '../network/peer-options.ts';
import { type TlsSettings, tlsDefaults, tlsOptions } from '../network/tls-options.ts';

export interface Settings {
  peer: PeerSettings;
  tls: TlsSettings;
  format: 'auto' | 'file' | 'dataSet';
  readDicomdir: boolean;
  scan: boolean;
  pattern: string;
  recurse: boolean;
  decompress: 'never' | 'lossless' | 'lossy';
  compressionLevel: number;
  halt: boolean;
  onlyLegalProposals: boolean;
  checkUids: boolean;
  manyAssociations: boolean;
  showContexts: boolean;
  listDecoders: boolean;
  reportFile: string | undefined;
}

export function defaults(): Settings {
  return {
    peer: peerDefaults('DCMSEND'),
    tls: tlsDefaults(),
    format: 'file',
    readDicomdir: false,
    scan: false,
    pattern: '',
    recurse: false,
    decompress: 'lossless',
    compressionLevel: 6,
    halt: true,
    onlyLegalProposals: false,
    checkUids: true,
    manyAssociations: true,
    showContexts: false,
    listDecoders: false,
    reportFile: undefined,
  };
}

const input: OptionGroup<Settings> = {
  title: 'Input',
  options: [
    flag('+fo --read-file-only', 'accept only Part 10 files (default)', { format: 'file' }),
    flag('+f --read-file', 'accept bare data sets too', { format: 'auto' }),
    flag('-f --read-dataset', 'every input is a bare data set', { format: 'dataSet' }),
    flag('+rd --read-from-dicomdir', 'for a DICOMDIR, send the files that it lists', {
      readDicomdir: true,
    }),
    flag('+sd --scan-directories', 'for a directory, send the files in it', { scan: true }),
    option('+sp --scan-pattern PATTERN', 'with +sd: only names that fit', (settings, pattern) => {
      settings.pattern = pattern;
    }),
    flag('-r --no-recurse', 'leave out subdirectories (default)', { recurse: false }),
    flag('+r --recurse', 'with +sd: include subdirectories', { recurse: true }),
    flag('-nuc --no-uid-checks', 'send files with invalid or unknown UIDs too', {
      checkUids: false,
    }),
  ],
  check({ scan }, given) {
    onlyWhen(given, ['--scan-pattern', '--recurse'], scan, 'with --scan-directories');
  },
};

const sending: OptionGroup<Settings> = {
  title: 'Sending',
  options: [
    flag('-dn --decompress-never', 'send compressed files only as they are', {
      decompress: 'never',
    }),
    flag('+dls --decompress-lossless', 'decompress lossless ones if needed (default)', {
      decompress: 'lossless',
    }),
    flag('+dly --decompress-lossy', 'decompress lossy ones too', { decompress: 'lossy' }),
    flag('--list-decoders', 'list the transfer syntaxes that can be converted', {
      listDecoders: true,
    }),
    option(
      '+cl --compression-level N',
      'for a data set that is deflated anew (6)',
      (settings, text) => {
        settings.compressionLevel = integer(text, 0, 9);
      },
    ),
    flag('-nh --no-halt', 'skip a file that cannot be read or sent', { halt: false }),
    flag('-nip --no-illegal-proposal', 'a lossless file must be offered uncompressed too', {
      onlyLegalProposals: true,
    }),
    flag('+ma --multi-associations', 'go on when 128 contexts are used up (default)', {
      manyAssociations: true,
    }),
    flag('-ma --single-association', 'send only what fits one association', {
      manyAssociations: false,
    }),
    flag('+v --verbose-pc', 'with -v: log the presentation contexts', { showContexts: true }),
    option('+crf --create-report-file FILE', 'write what became of each file', (settings, path) => {
      settings.reportFile = path;
    }),
  ],
};

export const groups: OptionGroup<Settings>[] = [
  input,
  sending,
  under('peer', peerOptions),
  under('tls', tlsOptions),
];
