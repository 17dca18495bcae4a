import { type DataSet, Tag } from '@gantry/dicom';
import {
  type FoundSignature,
  findSignatures,
  meetsProfile,
  reportProfile,
  type Verdict,
  verifySignature,
} from '@gantry/dicom/signature';
import { ExitCode, type Log, type ToolContext } from '../framework/index.ts';
import { field, signatureLines, timestampLines } from './details.ts';
import { SignExit } from './exit-codes.ts';
import { readTrust } from './keys.ts';
import type { Settings } from './settings.ts';

const WEAK_KEY_BITS = 1024;

function result(log: Log, label: string, text: string): void {
  log.warn(log.enabled('info') ? field(label, text) : `  ${label} : ${text}`);
}

function reportTimestamp(log: Log, { item }: FoundSignature, verdict: Verdict): void {
  const { timestamp, timestampProblem, trustProblem, valid } = verdict;
  const present = item.has(Tag.CertifiedTimestamp);
  if (timestamp) for (const line of timestampLines(timestamp)) log.info(line);
  if (!present && timestampProblem) {
    result(log, 'Certified timestamp', 'absent, but required by timestamp policy');
  } else if (timestampProblem) {
    const text = `timestamp signature verification failed: ${timestampProblem}`;
    result(log, 'Timestamp Verification', text);
  } else if (timestamp) {
    const extended = valid && trustProblem ? ', extends validity period of expired signature.' : '';
    result(log, 'Timestamp Verification', `OK${extended}`);
  } else {
    log.info(field('Certified timestamp', present ? 'present, but ignored' : 'absent'));
  }
}

function report(log: Log, number: number, found: FoundSignature, verdict: Verdict): void {
  const { certificate, dataProblem, trustProblem } = verdict;
  log.warn(`Signature #${number} UID=${found.uid ?? '(unknown)'}`);
  if (log.enabled('info')) for (const line of signatureLines(found, certificate)) log.info(line);
  const bits = certificate?.publicKey.asymmetricKeyDetails?.modulusLength ?? Infinity;
  if (bits < WEAK_KEY_BITS) log.warn(`the signer's key is weak: it has ${bits} bits`);
  if (dataProblem) {
    result(log, 'Signature Verification', `signature verification failed: ${dataProblem}`);
    return;
  }
  const untrusted = `signature is OK but certificate verification failed: ${trustProblem}`;
  result(log, 'Signature Verification', trustProblem ? untrusted : 'OK');
  reportTimestamp(log, found, verdict);
}

export async function verifyAll(context: ToolContext, dataSet: DataSet, settings: Settings) {
  const { log } = context;
  const { require: demand, timestamps, legacy } = settings;
  const trust = readTrust(context, settings);
  const signatures = findSignatures(dataSet);
  if (signatures.length === 0) {
    if (demand === 'nothing') log.warn('no signatures found in dataset.');
    else log.error('no signatures found although required by the signature verification policy.');
    return demand === 'nothing' ? ExitCode.Success : SignExit.NoSignatures;
  }
  const named = demand === 'nothing' || demand === 'signature' ? undefined : demand;
  const profile = named === 'sr' ? reportProfile(dataSet) : named;
  let fulfilled = profile === undefined;
  let failed = 0;
  for (const [index, found] of signatures.entries()) {
    const verdict = await verifySignature(found, { trust, timestamps, legacy });
    report(log, index + 1, found, verdict);
    if (!verdict.valid) failed++;
    if (profile && meetsProfile(found, verdict, profile)) fulfilled = true;
  }
  log.info(`${signatures.length} signatures verified in dataset, ${failed} corrupted.`);
  if (fulfilled) return failed === 0 ? ExitCode.Success : SignExit.VerificationFailed;
  log.error(`no signature meets the ${demand} profile`);
  return SignExit.PolicyNotMet;
}
