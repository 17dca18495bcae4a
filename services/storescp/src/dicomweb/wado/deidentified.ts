import { Tag } from '@gantry/dicom';
import { deidentify, reasonToHoldBack } from '@gantry/dicom/deidentify';
import type { ServiceContext } from '@gantry/runtime';
import { HttpError } from '@gantry/runtime';
import type { FastifyReply } from 'fastify';
import type { Alteration } from '../../deliver/copies.ts';
import { deidentifying, projectNamed } from '../../deliver/copies.ts';
import { textOf } from '../../filing/patient-changes.ts';
import { readLeniently } from '../../index/attributes.ts';
import type { Selection } from '../../index/query/selection.ts';
import { selectMetadata } from '../../index/query/selection.ts';
import { parametersOf, warn } from '../http/respond.ts';

export interface Deidentified {
  /** Without what is held back. */
  selection: Selection;
  alterations: Alteration[];
  /** For a file's name, which must not have the real UID. */
  name: string;
}

/** Undefined unless the request has `deidentify`. What is held back is told in the headers, so it is found first. */
export async function deidentified(
  context: ServiceContext,
  reply: FastifyReply,
  selection: Selection,
): Promise<Deidentified | undefined> {
  const name = parametersOf(reply.request).get('deidentify');
  if (name === null) return undefined;
  const project = await projectNamed(context, name);
  if (!project) throw new HttpError(400, 'deidentify must name one of spec.deidentification');
  reply.request.audit.reason = `de-identified for ${name}`;
  const instanceUids: string[] = [];
  const reasons = new Map<string, number>();
  let pseudonym = '';
  for await (const batch of selectMetadata(context.database, selection)) {
    for (const [{ sopInstanceUid }, text] of batch) {
      const dataSet = readLeniently(JSON.parse(text));
      const reason = reasonToHoldBack(dataSet, project);
      if (reason) reasons.set(reason, (reasons.get(reason) ?? 0) + 1);
      else instanceUids.push(sopInstanceUid);
      pseudonym ||= textOf(deidentify(dataSet, project), Tag.StudyInstanceUID);
    }
  }
  const heldBack = [...reasons].map(([reason, count]) => `${count} held back: ${reason}`);
  if (instanceUids.length === 0)
    throw new HttpError(406, `nothing can be given out de-identified. ${heldBack.join('; ')}`);
  for (const text of heldBack) warn(reply, text);
  return {
    selection: { ...selection, instanceUids },
    alterations: [deidentifying(project)],
    name: pseudonym,
  };
}
