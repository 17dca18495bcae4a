// A destination that has rejected an image takes no image under that UID again. So its replacement
// has UIDs of its own there, while the archive keeps the ones that it received.

import { derivedUid } from './image.ts';

export interface Recall {
  times: number;
  /** It has gone to another study, where its series needs a UID of its own too. */
  moved: boolean;
}

export const copyUid = (uid: string, recall: Recall | undefined) =>
  recall ? derivedUid('replacement', uid, String(recall.times)) : uid;

export const copySeriesUid = (studyUid: string, seriesUid: string, recall: Recall | undefined) =>
  recall?.moved ? derivedUid('replacement', studyUid, seriesUid) : seriesUid;
