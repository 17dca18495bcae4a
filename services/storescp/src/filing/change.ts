// What a person, a device or a rule has decided on stored images. A change is a fact: what an image
// is like follows from its file and the changes that stand. It is stored as JSON: add fields, change none.

import { isDeepStrictEqual } from 'node:util';
import { DataSet, Tag, tagToHex, toDicomJson } from '@gantry/dicom';
import type { ClaimedPatient, Doubt, NamedPatient } from '@gantry/identity';
import type { AuditAgent } from '@gantry/runtime';
import type { Said } from './claim.ts';
import { underRuling } from './corrected-image.ts';
import type { Changes } from './corrections.ts';
import { withChanges } from './corrections.ts';
import type { FormerHold } from './hold-reasons.ts';
import type { Image } from './image.ts';
import { textOf } from './patient-changes.ts';
import type { RejectionTitle } from './rejection-note.ts';
import type { Ruling } from './ruling.ts';

export interface Act {
  at: string;
  reason: string;
  agent: AuditAgent;
}

/** Later images that name one of these patients follow an edit or a move. */
interface Followed {
  named: ClaimedPatient[];
  changes: Changes;
}

export type Effect =
  | ({ kind: 'edit'; seriesInstanceUid?: string | undefined } & Followed)
  | ({
      kind: 'move';
      ruling: Ruling;
      wholeSeries: string[];
      /** The new UID for the part that is taken out of a series. */
      partsOfSeries: Record<string, string>;
    } & Followed)
  /** With `doubt`, the case was one whose images were visible. */
  | { kind: 'release'; ruling: Ruling; doubt?: Doubt | undefined }
  | { kind: 'dismiss'; doubt?: Doubt | undefined }
  | { kind: 'reject'; title: RejectionTitle; note?: { sopInstanceUid: string; said: Said } }
  | { kind: 'delete'; rule?: string | undefined; purgedAt?: string }
  | { kind: 'legal-hold' };

export type Change = Effect &
  Act & {
    id: string;
    /** Where the images were. Empty for a legal hold on all of a patient's studies. */
    studyInstanceUid: string;
    patient: NamedPatient;
    undone?: Act;
  };

export type ChangeOf<Kind extends Change['kind']> = Extract<Change, { kind: Kind }>;

export interface ChangedImage {
  uid: string;
  /** In hexadecimal. Empty if only the UID is known. */
  sha256: string;
  formerHold?: FormerHold | null;
}

export const changedImage = (file: {
  sopInstanceUid: string;
  receivedSha256: Buffer;
}): ChangedImage => ({
  uid: file.sopInstanceUid,
  sha256: file.receivedSha256.toString('hex'),
});

/** A change that may bear on an image, and how it lists that: these very bytes, or their UID. */
export type Bearing = Change & { lists: 'image' | 'uid' | null };

export interface Treatment {
  image: Image;
  ruling: Ruling | undefined;
  /** The ids of the changes that have made it so. */
  applied: string[];
  deletion?: ChangeOf<'delete'>;
  /** Each with the ruling that the image was under at its time. */
  rejections: { change: Bearing & ChangeOf<'reject'>; ruling: Ruling | undefined }[];
}

/** The image with these attributes changed too. What is then as it was received is no change. */
function withEdits(image: Image, edits: Changes): Image {
  const { header } = image;
  const set = { ...image.changes.set };
  const remove = new Set(image.changes.remove);
  for (const tag of edits.remove) {
    delete set[tagToHex(tag)];
    if (header.has(tag)) remove.add(tag);
  }
  for (const [name, attribute] of Object.entries(edits.set)) {
    const tag = Number.parseInt(name, 16);
    const received = toDicomJson(DataSet.from(header.elements.filter((one) => one.tag === tag)));
    remove.delete(tag);
    if (isDeepStrictEqual(received[name], attribute)) delete set[name];
    else set[name] = attribute;
  }
  const changes = { set, remove: [...remove] };
  return { ...image, changes, modality: textOf(withChanges(header, changes), Tag.Modality) };
}

/** `changes` are those that stand, oldest first. `given` is the quarantine's ruling on the image. */
export function treat(
  received: Image,
  given: Ruling | undefined,
  changes: readonly Bearing[],
): Treatment {
  const treated: Treatment = {
    image: given ? underRuling(received, given) : received,
    ruling: given,
    applied: given?.change ? [given.change] : [],
    rejections: [],
  };
  const named = JSON.parse(JSON.stringify(received.patient));
  for (const change of changes) {
    const { image, ruling } = treated;
    const isListed = change.lists === 'image';
    if (change.kind === 'delete' && isListed) treated.deletion = change;
    if (change.kind === 'reject' && change.lists) treated.rejections.push({ change, ruling });
    if (change.kind !== 'edit' && change.kind !== 'move') continue;

    const isHere =
      change.studyInstanceUid === image.studyInstanceUid &&
      (isListed || change.named.some((one) => isDeepStrictEqual(one, named)));
    const series = image.seriesInstanceUid;
    if (change.kind === 'edit') {
      if (!isHere || (change.seriesInstanceUid ?? series) !== series) continue;
      treated.image = withEdits(image, change.changes);
    } else {
      if (!isListed && !(isHere && change.wholeSeries.includes(series))) continue;
      const { studyInstanceUid } = change.ruling;
      const seriesInstanceUid = change.partsOfSeries[series] ?? series;
      const uids = DataSet.of({
        StudyInstanceUID: studyInstanceUid,
        SeriesInstanceUID: seriesInstanceUid,
      });
      const set = { ...change.changes.set, ...toDicomJson(uids) };
      treated.image = withEdits(
        { ...image, studyInstanceUid, seriesInstanceUid },
        { ...change.changes, set },
      );
      treated.ruling = {
        ...change.ruling,
        seriesInstanceUid,
        change: change.id,
        at: change.at,
        once: true,
      };
    }
    treated.applied.push(change.id);
  }
  return treated;
}
