// What -v prints of a signature, under the labels that scripts written for DCMTK look for.
import type { X509Certificate } from 'node:crypto';
import { encodingOf, formatTag, keywordOf, Tag } from '@gantry/dicom';
import {
  type FoundSignature,
  fieldsOf,
  formatName,
  hashOfOid,
  signedTags,
  type Timestamp,
} from '@gantry/dicom/signature';

export const field = (label: string, value = '(unknown)') => `  ${label.padEnd(28)}: ${value}`;
const subfield = (label: string, value: string) => field(`    ${label}`, value);
const hex = (bytes: ArrayBuffer) => `0x${Buffer.from(bytes).toString('hex').toUpperCase()}`;

export const locationOf = ({ location }: FoundSignature): string => location || 'Main Dataset';

function describeKey({ publicKey }: X509Certificate): string {
  const { modulusLength, namedCurve } = publicKey.asymmetricKeyDetails ?? {};
  const type = publicKey.asymmetricKeyType?.toUpperCase();
  if (namedCurve) return `EC, curve ${namedCurve}, ${/\d{3}/.exec(namedCurve)?.[0]} bits`;
  return modulusLength ? `${type}, ${modulusLength} bits` : 'unknown type';
}

function certificateLines(certificate: X509Certificate): string[] {
  return [
    `      X.509v${fieldsOf(certificate).version + 1}`,
    subfield('Subject', formatName(certificate.subject)),
    subfield('Issued by', formatName(certificate.issuer)),
    subfield('Serial no.', String(BigInt(`0x${certificate.serialNumber.replace('-', '')}`))),
    subfield('Validity', `not before ${certificate.validFrom}`),
    subfield('Validity', `not after ${certificate.validTo}`),
    subfield('Public key', describeKey(certificate)),
  ];
}

export function signatureLines(found: FoundSignature, certificate?: X509Certificate): string[] {
  const { item, parameters } = found;
  const syntax = parameters?.string(Tag.MACCalculationTransferSyntaxUID);
  const purpose = item.item(Tag.DigitalSignaturePurposeCodeSequence);
  const [meaning, ...code] = [Tag.CodeMeaning, Tag.CodeValue, Tag.CodingSchemeDesignator].map(
    (tag) => purpose?.string(tag),
  );
  return [
    field('Location', locationOf(found)),
    field('MAC ID', item.string(Tag.MACIDNumber)),
    field('MAC algorithm', parameters?.string(Tag.MACAlgorithm)),
    field('MAC calculation xfer syntax', syntax && `=${encodingOf(syntax).name}`),
    field('Data elements signed', '').trimEnd(),
    ...[...signedTags(found)].map(
      (tag) => `      ${formatTag(tag).toLowerCase()} ${keywordOf(tag) ?? 'Unknown Tag & Data'}`,
    ),
    field('Signature date/time', item.string(Tag.DigitalSignatureDateTime)),
    field('Signature purpose', purpose ? `${meaning} (${code.join(', ')})` : '(not specified)'),
    field('Certificate of signer', ''),
    ...(certificate ? certificateLines(certificate) : ['      none']),
  ];
}

export function timestampLines({ info }: Timestamp): string[] {
  const { algorithm } = info.messageImprint.hashAlgorithm;
  const { seconds = 0, millis = 0, micros = 0 } = info.accuracy ?? {};
  const accuracy = `${seconds + millis / 1e3 + micros / 1e6} seconds`;
  const name = info.tsa?.directoryName?.flat().map(({ value }) => String(value));
  return [
    field('Certified timestamp', `CMS_TSP version ${info.version}`),
    subfield('Policy OID', info.policy),
    subfield('Imprint MAC algorithm', hashOfOid(algorithm) ?? algorithm),
    subfield('Serial number', hex(info.serialNumber)),
    subfield('Nonce', info.nonce ? hex(info.nonce) : 'none'),
    subfield('TSA Name', name?.join(', ') ?? 'none'),
    subfield('Ordering', String(info.ordering)),
    subfield('Accuracy', info.accuracy ? accuracy : 'not specified'),
    subfield('Timestamp', info.genTime.toISOString()),
    subfield('Extensions', info.extensions?.map(({ extnID }) => extnID).join(', ') ?? 'none'),
  ];
}
