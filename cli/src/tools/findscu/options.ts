import { SopClass, TransferSyntax } from '@gantry/dicom';
import { UNCOMPRESSED } from '@gantry/dimse';
import { flag, integer, type OptionGroup, onlyWhen, option, under } from '../framework/index.ts';
import { type PeerSettings, peerDefaults, peerOptions } from '../network/peer-options.ts';
import { type TlsSettings, tlsDefaults, tlsOptions } from '../network/tls-options.ts';

const { ImplicitVRLittleEndian, ExplicitVRLittleEndian, ExplicitVRBigEndian } = TransferSyntax;
const LITTLE_FIRST = [ExplicitVRLittleEndian, ExplicitVRBigEndian, ImplicitVRLittleEndian];

export interface Settings {
  peer: PeerSettings;
  tls: TlsSettings;
  keys: string[];
  model: string;
  transferSyntaxes: readonly string[];
  compressionLevel: number;
  newVrs: boolean;
  repeat: number;
  abort: boolean;
  cancelAfter: number | undefined;
  /** Undefined: show responses unless they are extracted. */
  show: boolean | undefined;
  extract: 'none' | 'dicom' | 'xml' | { xmlFile: string };
  extractLimit: number;
  directory: string;
  correct: boolean;
}

export function defaults(): Settings {
  return {
    peer: peerDefaults('FINDSCU'),
    tls: tlsDefaults(),
    keys: [],
    model: SopClass.ModalityWorklistInformationModelFind,
    transferSyntaxes: LITTLE_FIRST,
    compressionLevel: 6,
    newVrs: true,
    repeat: 1,
    abort: false,
    cancelAfter: undefined,
    show: undefined,
    extract: 'none',
    extractLimit: Number.POSITIVE_INFINITY,
    directory: '.',
    correct: false,
  };
}

const query: OptionGroup<Settings> = {
  title: 'Query',
  options: [
    option(
      '-k --key KEY',
      'add or replace a key: Name=value, gggg,eeee or a path',
      (settings, key) => {
        settings.keys.push(key);
      },
    ),
    flag('-W --worklist', 'modality worklist (default)', {
      model: SopClass.ModalityWorklistInformationModelFind,
    }),
    flag('-P --patient', 'patient root', {
      model: SopClass.PatientRootQueryRetrieveInformationModelFind,
    }),
    flag('-S --study', 'study root', {
      model: SopClass.StudyRootQueryRetrieveInformationModelFind,
    }),
    flag('-O --psonly', 'patient/study only', {
      model: SopClass.PatientStudyOnlyQueryRetrieveInformationModelFind,
    }),
    option('--repeat N', 'send every query N times', (settings, text) => {
      settings.repeat = integer(text, 1);
    }),
    option('--cancel N', 'send a C-CANCEL after N responses', (settings, text) => {
      settings.cancelAfter = integer(text);
    }),
    flag('--abort', 'end with an abort, not a release', { abort: true }),
  ],
};

const encoding: OptionGroup<Settings> = {
  title: 'Encoding',
  options: [
    flag('-x= --propose-uncompr', 'propose the uncompressed syntaxes (default)', {
      transferSyntaxes: LITTLE_FIRST,
    }),
    flag('-xe --propose-little', 'explicit VR little endian first', {
      transferSyntaxes: LITTLE_FIRST,
    }),
    flag('-xb --propose-big', 'explicit VR big endian first', {
      transferSyntaxes: [ExplicitVRBigEndian, ExplicitVRLittleEndian, ImplicitVRLittleEndian],
    }),
    flag('-xd --propose-deflated', 'deflated first', {
      transferSyntaxes: [TransferSyntax.DeflatedExplicitVRLittleEndian, ...UNCOMPRESSED],
    }),
    flag('-xi --propose-implicit', 'implicit VR little endian alone', {
      transferSyntaxes: [ImplicitVRLittleEndian],
    }),
    option('+cl --compression-level N', 'with -xd: 0 to 9 (default 6)', (settings, text) => {
      settings.compressionLevel = integer(text, 0, 9);
    }),
    flag('+u --enable-new-vr', 'send VRs that are newer than 1993 (default)', { newVrs: true }),
    flag('-u --disable-new-vr', 'send OB in their place', { newVrs: false }),
  ],
  check({ transferSyntaxes }, given) {
    const deflated = transferSyntaxes[0] === TransferSyntax.DeflatedExplicitVRLittleEndian;
    onlyWhen(given, ['--compression-level'], deflated, 'with --propose-deflated');
  },
};

const responses: OptionGroup<Settings> = {
  title: 'Responses',
  options: [
    flag('+sr --show-responses', 'log them even when they are extracted', { show: true }),
    flag('-sr --hide-responses', 'do not log them', { show: false }),
    flag('-X --extract', 'write them to rsp0001.dcm and onwards', { extract: 'dicom' }),
    flag('-Xx --extract-xml', 'write them to rsp0001.xml and onwards', { extract: 'xml' }),
    option(
      '-Xs --extract-xml-single FILE',
      'write them all to one XML file',
      (settings, xmlFile) => {
        settings.extract = { xmlFile };
      },
    ),
    option('-Xlo --limit-output N', 'write no more than N of them', (settings, text) => {
      settings.extractLimit = integer(text, 1);
    }),
    option(
      '-od --output-directory DIR',
      'where -X and -Xx write (default: .)',
      (settings, path) => {
        settings.directory = path;
      },
    ),
    flag('-dc --disable-correction', 'log values with their padding (default)', { correct: false }),
    flag('+dc --enable-correction', 'log values without it', { correct: true }),
  ],
  check({ extract }, given) {
    onlyWhen(given, ['--limit-output'], extract !== 'none', 'with an --extract option');
  },
};

export const groups: OptionGroup<Settings>[] = [
  query,
  responses,
  encoding,
  under('peer', peerOptions),
  under('tls', tlsOptions),
];
