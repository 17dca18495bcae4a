import { parseTag } from '@gantry/dicom';
import {
  flag,
  inputOptions,
  integer,
  lengthOptions,
  type Option,
  type OptionGroup,
  onlyWhen,
  option,
  outputSyntaxOptions,
  UsageError,
  under,
  unknownVrOptions,
  without,
} from '../framework/index.ts';
import type { Settings } from './settings.ts';

/** A group whose options are allowed only under a condition. */
function restricted(
  title: string,
  condition: string,
  allowed: (settings: Settings) => boolean,
  options: Option<Settings>[],
): OptionGroup<Settings> {
  const names = options.map(({ long }) => long);
  return {
    title: `${title} (${condition})`,
    options,
    check: (settings, given) => onlyWhen(given, names, allowed(settings), condition),
  };
}

const commands: OptionGroup<Settings> = {
  title: 'What to do',
  options: [
    flag('--verify', 'check every signature (default)', { command: { name: 'verify' } }),
    option('+s --sign KEY CERT', 'sign the object', (settings, keyFile, certificateFile) => {
      settings.command = { name: 'sign', keyFile, certificateFile };
    }),
    option(
      '+si --sign-item KEY CERT LOCATION',
      'sign one item, such as ContentSequence[0].(0040,a730)[2]',
      (settings, keyFile, certificateFile, location) => {
        settings.command = { name: 'sign', keyFile, certificateFile, location };
      },
    ),
    option(
      '+t --insert-timestamp QUERY RESPONSE UIDFILE',
      "add an authority's response to the signature that +ts made the query for",
      (settings, queryFile, responseFile, uidFile) => {
        settings.command = { name: 'timestamp', queryFile, responseFile, uidFile };
      },
    ),
    option('+r --remove UID', 'remove the signature with this UID', (settings, uid) => {
      settings.command = { name: 'remove', uid };
    }),
    flag('+ra --remove-all', 'remove every signature', { command: { name: 'remove' } }),
    flag('+lp --list-purposes', 'print the codes that +sp takes', { listPurposes: true }),
  ],
};

const formats: OptionGroup<Settings> = {
  title: 'Formats',
  options: [
    flag('-pem --pem-keys', 'keys, certificates and CRLs are PEM (default)', { keyFormat: 'pem' }),
    flag('-der --der-keys', 'they are DER', { keyFormat: 'der' }),
    flag('-fn --format-new', 'hash as the standard says (default)', { legacy: false }),
    flag('-fo --format-old', 'hash as DCMTK did before 3.5.4', { legacy: true }),
  ],
};

const verifying = restricted('Checks', 'with --verify', (s) => s.command.name === 'verify', [
  flag('+rv --verify-if-present', 'an unsigned file passes (default)', { require: 'nothing' }),
  flag('+rg --require-sig', 'demand a signature', { require: 'signature' }),
  flag('+rc --require-creator', 'demand one of the creator profile', { require: 'creator' }),
  flag('+ru --require-auth', 'of the authorization profile', { require: 'authorization' }),
  flag('+rs --require-sr', 'of the structured report profile', { require: 'sr' }),
  flag('+tv --verify-ts', 'check the timestamps there are (default)', { timestamps: 'verify' }),
  flag('-tv --ignore-ts', 'check no timestamp', { timestamps: 'ignore' }),
  flag('+tr --require-ts', 'demand a timestamp in each signature', { timestamps: 'require' }),
  option('+cf --add-cert-file FILE', 'trust these certificates', (settings, file) => {
    settings.authorityFiles.push(file);
  }),
  option('+uf --add-ucert-file FILE', 'complete chains with these', (settings, file) => {
    settings.intermediateFiles.push(file);
  }),
  option('+cd --add-cert-dir DIR', 'trust its HASH.N files; HASH.rN are CRLs', (settings, dir) => {
    settings.authorityDirectories.push(dir);
  }),
  option('+cr --add-crl-file FILE', 'use this revocation list; implies +cl', (settings, file) => {
    settings.revocationFiles.push(file);
    settings.checkRevocation = true;
  }),
  flag('+cl --enable-crl-vfy', "demand the issuer's current CRL", { checkRevocation: true }),
]);

const signing = restricted('Signing', 'with +s or +si', (s) => s.command.name === 'sign', [
  flag('+ps --std-passwd', "ask for an encrypted key's password (default)", {
    password: undefined,
  }),
  option('+pw --use-passwd PASSWORD', 'use this password', (settings, password) => {
    settings.password = password;
  }),
  flag('-pw --null-passwd', 'use an empty password', { password: '' }),
  flag('+mr --mac-ripemd160', 'hash with RIPEMD-160 (default)', { algorithm: 'RIPEMD160' }),
  flag('+ms --mac-sha1', 'with SHA-1', { algorithm: 'SHA1' }),
  flag('+mm --mac-md5', 'with MD5', { algorithm: 'MD5' }),
  flag('+m2 --mac-sha256', 'with SHA-256', { algorithm: 'SHA256' }),
  flag('+m3 --mac-sha384', 'with SHA-384', { algorithm: 'SHA384' }),
  flag('+m5 --mac-sha512', 'with SHA-512', { algorithm: 'SHA512' }),
  flag('-pf --profile-none', 'follow no profile (default)', { profile: 'none' }),
  flag('+pb --profile-base', 'follow the base RSA profile', { profile: 'base' }),
  flag('+pc --profile-creator', 'the creator profile', { profile: 'creator' }),
  flag('+pa --profile-auth', 'the authorization profile', { profile: 'authorization' }),
  flag('+pr --profile-sr', 'the structured report profile', { profile: 'sr' }),
  flag('+pv --profile-srv', "that of a report's verifier", { profile: 'srVerification' }),
  flag('-sp --no-sig-purpose', 'state no purpose (default)', { purpose: undefined }),
  option('+sp --sig-purpose CODE', 'state this purpose, 1 to 18', (settings, code) => {
    settings.purpose = integer(code, 1, 18);
  }),
  option('-t --tag TAG', 'sign this element, not all; may be repeated', (settings, name) => {
    const tag = parseTag(name);
    if (tag === undefined) throw new UsageError(`"${name}" is neither a keyword nor gggg,eeee`);
    settings.tags.push(tag);
  }),
  option('-tf --tag-file FILE', 'sign the elements that the file lists', (settings, file) => {
    settings.tagFile = file;
  }),
  option('+d --dump FILE', 'write the hashed bytes here', (settings, file) => {
    settings.dumpFile = file;
  }),
  flag('-ts --timestamp-off', 'write no timestamp query (default)', { timestampFiles: undefined }),
  option(
    '+ts --timestamp-file QUERY UIDFILE',
    "write an RFC 3161 query, and the signature's UID for +t",
    (settings, query, uid) => {
      settings.timestampFiles = { query, uid };
    },
  ),
]);

const query = restricted('Timestamp query', 'with +ts', (s) => s.timestampFiles !== undefined, [
  flag('+tm2 --ts-mac-sha256', 'hash with SHA-256 (default)', { timestampAlgorithm: 'SHA256' }),
  flag('+tm3 --ts-mac-sha384', 'with SHA-384', { timestampAlgorithm: 'SHA384' }),
  flag('+tm5 --ts-mac-sha512', 'with SHA-512', { timestampAlgorithm: 'SHA512' }),
  flag('+tmr --ts-mac-ripemd160', 'with RIPEMD-160', { timestampAlgorithm: 'RIPEMD160' }),
  flag('+tms --ts-mac-sha1', 'with SHA-1', { timestampAlgorithm: 'SHA1' }),
  flag('+tmm --ts-mac-md5', 'with MD5', { timestampAlgorithm: 'MD5' }),
  flag('+tn --ts-use-nonce', 'send a nonce (default)', { nonce: true }),
  flag('-tn --ts-no-nonce', 'send none', { nonce: false }),
  flag('+tc --ts-request-cert', 'ask for the certificate (default)', { requestCertificate: true }),
  flag('-tc --ts-no-cert', 'do not ask for it', { requestCertificate: false }),
  flag('-tp --ts-no-policy', 'ask for no policy (default)', { policy: undefined }),
  option('+tp --ts-policy OID', 'ask for this policy', (settings, oid) => {
    if (!/^[0-2](\.\d+)+$/.test(oid)) throw new UsageError(`"${oid}" is not an OID`);
    settings.policy = oid;
  }),
]);

export const groups: OptionGroup<Settings>[] = [
  commands,
  under('input', inputOptions),
  under('input', unknownVrOptions),
  formats,
  verifying,
  signing,
  query,
  under('output', without(outputSyntaxOptions, '--write-xfer-deflated', '--compression-level')),
  under('output', lengthOptions),
];
