import { type DataSet, readDicom, Tag } from '@gantry/dicom';
import {
  acceptTimestamp,
  type FoundSignature,
  findSignatures,
  parseTimestampQuery,
  parseTimestampResponse,
  removeSignature,
  setTimestamp,
} from '@gantry/dicom/signature';
import { type ToolContext, ToolError } from '../framework/index.ts';
import { field, locationOf } from './details.ts';
import { orExit, SignExit } from './exit-codes.ts';
import type { TimestampCommand } from './settings.ts';

function withUid(dataSet: DataSet, uid: string): FoundSignature {
  const found = findSignatures(dataSet).find((signature) => signature.uid === uid);
  if (found) return found;
  throw new ToolError(`no signature has the UID ${uid}`, SignExit.SignatureNotFound);
}

/** Removes one signature, or all of them. */
export function removeSignatures({ log }: ToolContext, dataSet: DataSet, uid?: string): void {
  const signatures = uid === undefined ? findSignatures(dataSet) : [withUid(dataSet, uid)];
  for (const [index, found] of signatures.entries()) {
    const number = uid === undefined ? ` #${index + 1}` : '';
    log.warn(`Signature${number} UID=${found.uid ?? '(unknown)'}`);
    log.warn(field('Location', locationOf(found)));
    removeSignature(found);
  }
  log.info(`${signatures.length} signatures found and removed from dataset.`);
}

function uidIn(file: Buffer): string {
  const uid = readDicom(file).dataSet.string(Tag.DigitalSignatureUID);
  if (!uid) throw new Error('it holds no Digital Signature UID');
  return uid;
}

export async function insertTimestamp(
  context: ToolContext,
  dataSet: DataSet,
  { queryFile, responseFile, uidFile }: TimestampCommand,
): Promise<void> {
  const load = <T>(path: string, code: number, parse: (bytes: Buffer) => T) =>
    orExit(code, `cannot use ${path}`, () => parse(context.readInput(path, code)));
  const query = await load(queryFile, SignExit.CannotReadQueryFile, parseTimestampQuery);
  const response = await load(
    responseFile,
    SignExit.CannotReadResponseFile,
    parseTimestampResponse,
  );
  const { item } = withUid(dataSet, await load(uidFile, SignExit.CannotReadUidFile, uidIn));
  const token = await orExit(SignExit.TimestampInconsistent, `cannot use ${responseFile}`, () =>
    acceptTimestamp(query, response, item.bytes(Tag.Signature) ?? Buffer.alloc(0)),
  );
  setTimestamp(item, token);
}
