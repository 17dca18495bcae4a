import { TransferSyntax } from '@gantry/dicom';
import type { FolderOptions } from '@gantry/mwl-scp/folder';
import { flag, integer, type OptionGroup, onlyWhen, option, refused } from '../framework/index.ts';
import { pduLength, seconds } from '../network/peer-options.ts';

const { ImplicitVRLittleEndian, ExplicitVRLittleEndian, ExplicitVRBigEndian } = TransferSyntax;
const LITTLE_FIRST = [ExplicitVRLittleEndian, ExplicitVRBigEndian, ImplicitVRLittleEndian];

export interface Settings extends Omit<FolderOptions, 'log' | 'onQuery'> {
  host: string | undefined;
  refuseAll: boolean;
  requireImplementationUid: boolean;
  maxAssociations: number;
  maxPduLength: number;
  associationTimeout: number;
  messageTimeout: number;
  requestDirectory: string | undefined;
  requestFileName: string;
}

export function defaults(): Settings {
  return {
    root: '.',
    rejectIncomplete: true,
    characterSet: 'as-needed',
    expandSequences: true,
    failOnInvalidQuery: true,
    transferSyntaxes: LITTLE_FIRST,
    encoding: {},
    sleep: { before: 0, during: 0, after: 0 },
    host: undefined,
    refuseAll: false,
    requireImplementationUid: false,
    maxAssociations: 50,
    maxPduLength: 16_384,
    associationTimeout: 30,
    messageTimeout: 0,
    requestDirectory: undefined,
    requestFileName: '#t.dump',
  };
}

const files: OptionGroup<Settings> = {
  title: 'Worklist',
  options: [
    option(
      '-dfp --data-files-path DIR',
      'holds a folder for each called AE title (.)',
      (settings, path) => {
        settings.root = path;
      },
    ),
    flag('-efr --enable-file-reject', 'skip files that lack a type 1 key (default)', {
      rejectIncomplete: true,
    }),
    flag('-dfr --disable-file-reject', 'serve them too', { rejectIncomplete: false }),
    flag('-cs0 --return-no-char-set', 'declare a character set only if needed (default)', {
      characterSet: 'as-needed',
    }),
    flag('-cs1 --return-iso-ir-100', 'answer in ISO_IR 100', { characterSet: 'latin-1' }),
    flag('-csk --keep-char-set', "answer in each file's character set", {
      characterSet: 'of-file',
    }),
    flag('-nse --no-sq-expansion', 'a sequence asked for without keys comes back empty', {
      expandSequences: false,
    }),
    flag('--no-fail', 'answer a malformed query with success and no match', {
      failOnInvalidQuery: false,
    }),
    option('-rfp --request-file-path DIR', 'keep a dump of each query here', (settings, path) => {
      settings.requestDirectory = path;
    }),
    option(
      '-rff --request-file-format NAME',
      "the dump's name (#t.dump): #a #c #i #p #t",
      (settings, name) => {
        settings.requestFileName = name;
      },
    ),
  ],
  check({ requestDirectory }, given) {
    onlyWhen(
      given,
      ['--request-file-format'],
      requestDirectory !== undefined,
      'with --request-file-path',
    );
  },
};

const encoding: OptionGroup<Settings> = {
  title: 'Encoding',
  options: [
    flag('+x= --prefer-uncompr', 'prefer explicit VR (default)', {
      transferSyntaxes: LITTLE_FIRST,
    }),
    flag('+xe --prefer-little', 'prefer explicit VR little endian', {
      transferSyntaxes: LITTLE_FIRST,
    }),
    flag('+xb --prefer-big', 'prefer explicit VR big endian', {
      transferSyntaxes: [ExplicitVRBigEndian, ...LITTLE_FIRST],
    }),
    flag('+xd --prefer-deflated', 'prefer deflated', {
      transferSyntaxes: [TransferSyntax.DeflatedExplicitVRLittleEndian, ...LITTLE_FIRST],
    }),
    flag('+xi --implicit', 'accept implicit VR little endian alone', {
      transferSyntaxes: [ImplicitVRLittleEndian],
    }),
    option('+cl --compression-level N', 'with +xd: 0 to 9 (default 6)', (settings, text) => {
      settings.encoding = { ...settings.encoding, compressionLevel: integer(text, 0, 9) };
    }),
    option('+u --enable-new-vr', 'send VRs that are newer than 1993 (default)', (settings) => {
      settings.encoding = { ...settings.encoding, only1993Vrs: false };
    }),
    option('-u --disable-new-vr', 'send OB in their place', (settings) => {
      settings.encoding = { ...settings.encoding, only1993Vrs: true };
    }),
  ],
  check({ transferSyntaxes }, given) {
    const deflated = transferSyntaxes[0] === TransferSyntax.DeflatedExplicitVRLittleEndian;
    onlyWhen(given, ['--compression-level'], deflated, 'with --prefer-deflated');
  },
};

const network: OptionGroup<Settings> = {
  title: 'Network',
  options: [
    option('--host ADDRESS', 'listen on this address, not on all', (settings, host) => {
      settings.host = host;
    }),
    option('--max-associations N', 'refuse more than N at once (50)', (settings, text) => {
      settings.maxAssociations = integer(text, 1);
    }),
    option(
      '-ta --acse-timeout SECONDS',
      'wait this long for an association (30)',
      (settings, text) => {
        settings.associationTimeout = seconds(text);
      },
    ),
    option(
      '-td --dimse-timeout SECONDS',
      'wait this long for a message (for ever)',
      (settings, text) => {
        settings.messageTimeout = seconds(text);
      },
    ),
    option(
      '-pdu --max-pdu BYTES',
      'the longest PDU that a peer may send (16384)',
      (settings, text) => {
        settings.maxPduLength = pduLength(text);
      },
    ),
    flag('-s --single-process', 'serve all associations in this process (always so)', {}),
    flag('--fork', 'serve associations side by side (always so)', {}),
    flag('-dhl --disable-host-lookup', "do not look up peers' names (always so)", {}),
    flag('-ac --access-full', 'accept any host (always so)', {}),
    refused('+ac --access-control', 'there are no TCP wrappers: use a firewall, or a Gantry site'),
  ],
};

const testing: OptionGroup<Settings> = {
  title: 'Testing a device',
  options: [
    flag('--refuse', 'reject every association', { refuseAll: true }),
    flag('--reject', 'reject a peer without an Implementation Class UID', {
      requireImplementationUid: true,
    }),
    option('--sleep-before SECONDS', 'pause before each search', ({ sleep }, text) => {
      sleep.before = seconds(text, 0);
    }),
    option('--sleep-during SECONDS', 'pause before each match', ({ sleep }, text) => {
      sleep.during = seconds(text, 0);
    }),
    option('--sleep-after SECONDS', 'pause after the last match', ({ sleep }, text) => {
      sleep.after = seconds(text, 0);
    }),
  ],
};

export const groups = [files, encoding, network, testing];
