import type { MacAlgorithm, Profile } from '@gantry/dicom/signature';
import {
  type InputSettings,
  inputDefaults,
  type OutputSettings,
  outputDefaults,
} from '../framework/index.ts';

export interface SignCommand {
  name: 'sign';
  keyFile: string;
  certificateFile: string;
  location?: string;
}

export interface TimestampCommand {
  name: 'timestamp';
  queryFile: string;
  responseFile: string;
  uidFile: string;
}

export interface Settings {
  input: InputSettings;
  output: OutputSettings;
  command: { name: 'verify' } | { name: 'remove'; uid?: string } | SignCommand | TimestampCommand;
  keyFormat: 'pem' | 'der';
  legacy: boolean;

  require: 'nothing' | 'signature' | 'creator' | 'authorization' | 'sr';
  timestamps: 'verify' | 'ignore' | 'require';
  authorityFiles: string[];
  intermediateFiles: string[];
  authorityDirectories: string[];
  revocationFiles: string[];
  checkRevocation: boolean;

  /** Undefined: ask, if the key is encrypted. */
  password: string | undefined;
  profile: Profile;
  algorithm: MacAlgorithm;
  listPurposes: boolean;
  purpose: number | undefined;
  tags: number[];
  tagFile: string | undefined;
  dumpFile: string | undefined;

  timestampFiles: { query: string; uid: string } | undefined;
  timestampAlgorithm: MacAlgorithm;
  nonce: boolean;
  requestCertificate: boolean;
  policy: string | undefined;
}

export function defaults(): Settings {
  return {
    input: inputDefaults(),
    output: outputDefaults(),
    command: { name: 'verify' },
    keyFormat: 'pem',
    legacy: false,
    require: 'nothing',
    timestamps: 'verify',
    authorityFiles: [],
    intermediateFiles: [],
    authorityDirectories: [],
    revocationFiles: [],
    checkRevocation: false,
    password: undefined,
    profile: 'none',
    algorithm: 'RIPEMD160',
    listPurposes: false,
    purpose: undefined,
    tags: [],
    tagFile: undefined,
    dumpFile: undefined,
    timestampFiles: undefined,
    timestampAlgorithm: 'SHA256',
    nonce: true,
    requestCertificate: true,
    policy: undefined,
  };
}
