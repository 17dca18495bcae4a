import { type ByteSource, type DicomObject, Tag } from '@gantry/dicom';
import {
  certificatesInPem,
  type FoundSignature,
  findSignatures,
  formatName,
  meetsProfile,
  revocationListsInPem,
  type Trust,
  type Verdict,
  verifySignature,
} from '@gantry/dicom/signature';
import type { AuditEntity, ServiceContext } from '@gantry/runtime';
import { deviceOf } from '@gantry/site';

export interface IncomingObject {
  header: DicomObject;
  /** The bytes that the header's offsets refer to. They are read only if there is a signature. */
  source: ByteSource;
  sender: { callingAeTitle: string; address: string };
  /** The id of the Patient resource. */
  patientId?: string;
}

interface Checked {
  found: FoundSignature;
  verdict: Verdict;
}

/** Each one hashes the object again. Those at the top level come first. */
const MAX_VERIFIED = 32;

let lastTrust: { text: string; trust: Trust } | undefined;

async function trustOf({ site, secrets }: ServiceContext): Promise<Trust> {
  const name = site.current.spec.signing.trustSecretName;
  if (!name) return { authorities: [] };
  const certificates = await secrets.readText(name, 'ca.crt');
  const lists = (await secrets.readOptional(name, 'ca.crl'))?.toString();
  const text = `${certificates}\0${lists}`;
  if (lastTrust?.text !== text) {
    const revocationLists = lists === undefined ? undefined : revocationListsInPem(lists);
    lastTrust = { text, trust: { authorities: certificatesInPem(certificates), revocationLists } };
  }
  return lastTrust.trust;
}

function problemOf({ dataProblem, trustProblem, timestampProblem, valid }: Verdict): string {
  if (valid) return '';
  return dataProblem ?? trustProblem ?? `bad timestamp: ${timestampProblem}`;
}

function resultOf({ valid, dataProblem, trustProblem }: Verdict): string {
  if (valid) return 'valid';
  return !dataProblem && trustProblem ? 'untrusted' : 'invalid';
}

function refusalOf(requirement: 'None' | 'Any' | 'Creator', checked: Checked[]) {
  if (requirement === 'None') return undefined;
  const candidates = checked.filter(({ found }) => !found.location);
  const valid = candidates.filter(({ verdict }) => verdict.valid);
  const [first] = candidates;
  if (!first) return 'a digital signature is required';
  if (valid.length === 0) return `signature refused: ${problemOf(first.verdict)}`;
  const creator = valid.some(({ found, verdict }) => meetsProfile(found, verdict, 'creator'));
  return requirement === 'Any' || creator ? undefined : 'a creator signature is required';
}

function entityOf(sopInstanceUid: string, { found, verdict }: Checked): AuditEntity {
  const details = {
    signatureUid: found.uid?.replace(/[^ -~]/g, '?').slice(0, 64) ?? '',
    signer: formatName(verdict.certificate?.subject),
    location: found.location,
    result: resultOf(verdict),
    problem: problemOf(verdict),
  };
  return { type: 'instance', id: sopInstanceUid, details };
}

/** Verifies and audits an object's signatures. Returns why its device's rule refuses it, if so. */
export async function checkIncomingSignatures(
  context: ServiceContext,
  { header, source, sender, patientId }: IncomingObject,
): Promise<string | undefined> {
  const { requireSignature } = deviceOf(context.site.current, sender.callingAeTitle);
  const signatures = findSignatures(header.dataSet);
  if (signatures.length === 0 && requireSignature === 'None') return undefined;

  const options = { trust: await trustOf(context), origin: { object: header, source } };
  const checked: Checked[] = [];
  signatures.sort((left, right) => left.location.length - right.location.length);
  for (const found of signatures.slice(0, MAX_VERIFIED)) {
    checked.push({ found, verdict: await verifySignature(found, options) });
  }
  const refusal = refusalOf(requireSignature, checked);
  const skipped = signatures.length > MAX_VERIFIED;
  const problem =
    checked.map(({ verdict }) => problemOf(verdict)).find(Boolean) ??
    (skipped ? `only ${MAX_VERIFIED} of ${signatures.length} signatures were checked` : undefined);
  const uid = header.dataSet.string(Tag.SOPInstanceUID) ?? '';
  const entities = checked.map((one) => entityOf(uid, one));
  await context.audit.record({
    kind: 'signature-checked',
    action: 'R',
    outcome: refusal ? 'refused' : problem ? 'failed' : 'success',
    reason: refusal ?? problem,
    agent: { type: 'device', name: sender.callingAeTitle, address: sender.address },
    patientIds: patientId ? [patientId] : [],
    entities: entities.length > 0 ? entities : [{ type: 'instance', id: uid }],
  });
  return refusal;
}
