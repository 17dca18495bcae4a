import type { Attributes, DataSet } from '@gantry/dicom';
import { Tag } from '@gantry/dicom';
import { textOf } from '../filing/patient-changes.ts';

export interface RemoteInstance {
  seriesUid: string;
  sopInstanceUid: string;
  /** Empty if the archive does not say. */
  sopClassUid: string;
}

/** The archive cannot be reached, or will not talk to us. That says nothing of any one study. */
export class UnreachableError extends Error {
  override name = 'UnreachableError';
}

/** The archive has answered, but not with all that was asked for. */
export class PartialAnswerError extends Error {
  override name = 'PartialAnswerError';

  constructor(
    message: string,
    readonly matches: DataSet[] = [],
  ) {
    super(message);
  }
}

/** An archive that studies are pulled from. */
export interface OtherArchive {
  /** `keys` are those to match, and with null those to return. */
  findStudies(keys: Attributes): Promise<DataSet[]>;
  listInstances(studyUid: string): Promise<RemoteInstance[]>;
  /** Has a series sent here. `missing` are its instances that have not come yet. */
  retrieve(
    studyUid: string,
    seriesUid: string,
    missing: () => Promise<RemoteInstance[]>,
  ): Promise<void>;
  close(): Promise<void>;
}

export const instanceIn = (
  match: DataSet,
  seriesUid = textOf(match, Tag.SeriesInstanceUID),
): RemoteInstance => ({
  seriesUid,
  sopInstanceUid: textOf(match, Tag.SOPInstanceUID),
  sopClassUid: textOf(match, Tag.SOPClassUID),
});
