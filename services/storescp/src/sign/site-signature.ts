import type { ByteSource, DicomObject } from '@gantry/dicom';
import { encodingOf } from '@gantry/dicom';
import {
  completeSignature,
  digestToSign,
  parseCertificate,
  prepareSignature,
  type SignatureItems,
  type SignatureRequest,
  setTimestamp,
  topLevel,
  validityAt,
  withCharacterSet,
} from '@gantry/dicom/signature';
import { SignaturePurpose, SignerServiceService } from '@gantry/proto';
import type { ServiceContext } from '@gantry/runtime';

/** A signature that waits for the signer. */
export interface Digested extends SignatureItems {
  digest: Buffer;
  time: Date;
}

/**
 * Covers all that can be signed. That meets the creator profile, unless the object lacks one of
 * its UIDs or has UN elements inside its content, and such an object is signed all the same.
 */
export function prepareSiteSignature({ dataSet, transferSyntax }: DicomObject, purpose: number) {
  const time = new Date();
  const nestedUnsigned = !encodingOf(transferSyntax).explicitVr;
  const request: SignatureRequest = {
    transferSyntax,
    nestedUnsigned,
    algorithm: 'SHA256',
    purpose,
    time,
  };
  return { ...prepareSignature(topLevel(withCharacterSet(dataSet)), request), time };
}

export async function digestObject(
  object: DicomObject,
  source: ByteSource,
  purpose: number,
): Promise<Digested> {
  const prepared = prepareSiteSignature(object, purpose);
  const { parameters, item, time } = prepared;
  return { parameters, item, time, digest: await digestToSign(prepared, { object, source }) };
}

/** Completes the signatures in place. */
export async function requestSignatures(
  context: ServiceContext,
  all: readonly Digested[],
  deadlineMs: number,
): Promise<void> {
  const purpose = SignaturePurpose.IMAGE;
  const request = { purpose, digests: all.map(({ digest }) => digest) };
  const answer = await context.grpc.call('signer', SignerServiceService.sign, request, {
    deadlineMs,
  });
  const certificate = parseCertificate(answer.certificate);
  for (const [index, digested] of all.entries()) {
    const signature = answer.signatures[index];
    if (!signature) throw new Error('the signer returned too few signatures');
    // DCMTK compares whole seconds, and refuses the certificate's first.
    if (validityAt(certificate, new Date(digested.time.getTime() - 1000)) !== 'valid') {
      throw new Error("the signer's certificate is newer than the signatures");
    }
    completeSignature(digested, answer.certificate, signature.value);
    if (signature.timestamp.length > 0) setTimestamp(digested.item, signature.timestamp);
  }
}
