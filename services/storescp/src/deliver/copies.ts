// Copies that are other objects than the one that is stored: de-identified ones, and replacements.

import type { DataSet } from '@gantry/dicom';
import { Tag } from '@gantry/dicom';
import {
  deidentify,
  MIN_KEY_BYTES,
  type Project,
  reasonToHoldBack,
} from '@gantry/dicom/deidentify';
import type { Queryable, ServiceContext } from '@gantry/runtime';
import type { Corrections } from '../filing/corrections.ts';
import { correctedDataSet } from '../filing/corrections.ts';
import { textOf } from '../filing/patient-changes.ts';
import type { Recall } from '../filing/recalled-copy.ts';
import { copySeriesUid, copyUid } from '../filing/recalled-copy.ts';
import type { Recipient } from '../index/copies.ts';
import { recallsOf } from '../index/copies.ts';

/** A copy that must not leave. Its message names no patient. */
export class HeldBackError extends Error {
  override name = 'HeldBackError';
}

/** Makes a copy's data set from the corrected one. */
export type Alteration = (dataSet: DataSet) => DataSet | Promise<DataSet>;

/** Undefined if the site has none of that name. */
export async function projectNamed(
  { site, secrets }: ServiceContext,
  name: string,
): Promise<Project | undefined> {
  const project = site.current.spec.deidentification.find((one) => one.name === name);
  if (!project) return undefined;
  const key = Buffer.from(await secrets.readText(project.secretName, 'key'));
  if (key.length < MIN_KEY_BYTES)
    throw new Error(
      `the key in Secret ${project.secretName} must have at least ${MIN_KEY_BYTES} characters`,
    );
  return { ...project, key };
}

export const deidentifying =
  (project: Project): Alteration =>
  (dataSet) => {
    const reason = reasonToHoldBack(dataSet, project);
    if (reason) throw new HeldBackError(`it is held back: ${reason}`);
    return deidentify(dataSet, project);
  };

/** For a project that was named some time ago. If that is gone, each copy is held back. */
export async function deidentifyingFor(context: ServiceContext, name: string): Promise<Alteration> {
  const project = await projectNamed(context, name);
  if (project) return deidentifying(project);
  return () =>
    Promise.reject(new HeldBackError(`spec.deidentification no longer has the project ${name}`));
}

/** The image under the UIDs that the recipient takes. What it refers to has those that the recipient knows. */
export const replacing =
  (database: Queryable, to: Recipient, recall: Recall): Alteration =>
  async (dataSet) => {
    const referring = [...dataSet.walk()]
      .filter(([{ tag }]) => tag === Tag.ReferencedSOPInstanceUID)
      .map(([, owner]) => owner);
    const uidIn = (owner: DataSet) => textOf(owner, Tag.ReferencedSOPInstanceUID);
    const recalls = await recallsOf(database, to, referring.map(uidIn));
    const studyUid = textOf(dataSet, Tag.StudyInstanceUID);
    for (const [element, owner] of [...dataSet.walk()]) {
      if (element.tag !== Tag.SeriesInstanceUID || owner === dataSet) continue;
      const ofSeries = [...owner.walk()].map(([, item]) => recalls.get(uidIn(item))).find(Boolean);
      owner.set(element.tag, copySeriesUid(studyUid, textOf(owner, element.tag), ofSeries));
    }
    for (const owner of referring)
      owner.set(Tag.ReferencedSOPInstanceUID, copyUid(uidIn(owner), recalls.get(uidIn(owner))));
    return dataSet.assign({
      SOPInstanceUID: copyUid(textOf(dataSet, Tag.SOPInstanceUID), recall),
      SeriesInstanceUID: copySeriesUid(studyUid, textOf(dataSet, Tag.SeriesInstanceUID), recall),
    });
  };

/** No signature that the object came with holds for such a copy, so none keeps a correction from it. */
export async function alteredDataSet(
  received: DataSet,
  corrections: Corrections | null,
  alterations: readonly Alteration[],
) {
  const unsigned = received.clone();
  for (const [{ tag }, owner] of [...unsigned.walk()])
    if (tag === Tag.DigitalSignaturesSequence || tag === Tag.MACParametersSequence)
      owner.delete(tag);
  let dataSet = (corrections && correctedDataSet(unsigned, corrections)) ?? unsigned;
  for (const alter of alterations) dataSet = await alter(dataSet);
  dataSet.delete(Tag.DataSetTrailingPadding);
  return dataSet;
}
