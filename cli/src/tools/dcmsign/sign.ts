import {
  DataSet,
  type DicomObject,
  parseTag,
  readDicom,
  Tag,
  TransferSyntax,
  writeDicom,
} from '@gantry/dicom';
import { createTimestampQuery, feed, locateItem, sign, topLevel } from '@gantry/dicom/signature';
import { ExitCode, type ToolContext, ToolError } from '../framework/index.ts';
import { orExit, SignExit } from './exit-codes.ts';
import { readCertificates, readKey, textOf } from './keys.ts';
import type { Settings, SignCommand } from './settings.ts';

function tagsInFile(context: ToolContext, path: string): number[] {
  const bytes = context.readInput(path, SignExit.CannotReadTagFile);
  const words = textOf(bytes).split(/\s+/).filter(Boolean);
  if (words.length === 0) throw new ToolError(`${path} lists no tag`, SignExit.TagFileSyntax);
  return words.map((word) => {
    const tag = parseTag(word);
    if (tag !== undefined) return tag;
    const problem = `${path}: ${JSON.stringify(word)} is neither a keyword nor (gggg,eeee)`;
    throw new ToolError(problem, SignExit.TagFileSyntax);
  });
}

/** VRs are hashed, and writing changes some, so the object is signed as a reader will find it. */
function asWritten(object: DicomObject, { output }: Settings): DicomObject {
  for (const [element, owner] of [...object.dataSet.walk()]) {
    if (element.kind === 'sequence' && element.vr === 'UN') owner.put({ ...element, vr: 'SQ' });
  }
  const transferSyntax = TransferSyntax.ImplicitVRLittleEndian;
  if (output.transferSyntax !== 'implicit' || object.transferSyntax === transferSyntax) {
    return object;
  }
  return readDicom(writeDicom(object, { transferSyntax }), { privateDictionary: true });
}

function writeTimestampQuery(
  context: ToolContext,
  item: DataSet,
  signature: Buffer,
  settings: Settings,
): void {
  const { timestampFiles: files, timestampAlgorithm: algorithm } = settings;
  if (!files) return;
  const { nonce, policy, requestCertificate } = settings;
  const query = createTimestampQuery(signature, { algorithm, nonce, policy, requestCertificate });
  const dataSet = DataSet.of({ DigitalSignatureUID: item.string(Tag.DigitalSignatureUID) });
  const uidFile = writeDicom({ dataSet, transferSyntax: TransferSyntax.ImplicitVRLittleEndian });
  context.writeOutput(files.query, query, SignExit.CannotWriteSupportFile);
  context.writeOutput(files.uid, uidFile, SignExit.CannotWriteSupportFile);
}

export async function signObject(
  context: ToolContext,
  input: DicomObject,
  { keyFile, certificateFile, location }: SignCommand,
  settings: Settings,
): Promise<DicomObject> {
  const { algorithm, profile, purpose, legacy, tagFile, dumpFile } = settings;
  const tags = [...settings.tags, ...(tagFile === undefined ? [] : tagsInFile(context, tagFile))];
  const unreadable = ExitCode.CannotReadInputFile;
  const [certificate] = await orExit(unreadable, `cannot use ${certificateFile}`, () =>
    readCertificates(context, certificateFile, settings.keyFormat),
  );
  const key = await orExit(unreadable, `cannot use ${keyFile}`, () =>
    readKey(context, keyFile, settings),
  );
  const object = await orExit(ExitCode.CannotWriteOutputFile, 'cannot convert', () =>
    asWritten(input, settings),
  );
  if (profile === 'authorization' && tags.length > 0) {
    context.log.warn('the authorization profile also needs every value that the signer was shown');
  }
  const { dataSet, transferSyntax } = object;
  const request = { transferSyntax, algorithm, profile, purpose, legacy };
  const { item, parts, value } = await orExit(SignExit.CreationFailed, 'cannot sign', () => {
    const scope = location === undefined ? topLevel(dataSet) : locateItem(dataSet, location);
    return sign(scope, { key, certificate }, { ...request, tags: tags.length ? tags : undefined });
  });
  if (dumpFile !== undefined) {
    const chunks: Buffer[] = [];
    await feed({ update: (bytes) => chunks.push(bytes) }, parts);
    context.writeOutput(dumpFile, chunks, SignExit.CannotWriteSupportFile);
  }
  writeTimestampQuery(context, item, value, settings);
  return object;
}
