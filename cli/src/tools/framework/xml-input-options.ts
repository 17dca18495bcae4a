import { type DataSet, generateUid, Tag } from '@gantry/dicom';
import { reasonOf, ToolError } from './errors.ts';
import { flag, type OptionGroup, onlyWhen } from './options.ts';
import type { ToolContext } from './tool.ts';

export interface UidSettings {
  generateUids?: boolean;
  overwriteUids?: boolean;
}

/** `+Ug -Uo +Uo`. */
export const uidOptions: OptionGroup<UidSettings> = {
  title: 'Study, Series and SOP Instance UIDs',
  options: [
    flag('+Ug --generate-new-uids', 'generate them', { generateUids: true }),
    flag('-Uo --dont-overwrite-uids', 'with +Ug: only those that are missing (default)', {
      overwriteUids: false,
    }),
    flag('+Uo --overwrite-uids', 'with +Ug: all three', { overwriteUids: true }),
  ],
  check({ generateUids = false, overwriteUids }, given) {
    onlyWhen(
      given,
      ['--overwrite-uids'],
      generateUids || !overwriteUids,
      'with --generate-new-uids',
    );
  },
};

export function generateUids(dataSet: DataSet, overwrite = false): void {
  for (const tag of [Tag.StudyInstanceUID, Tag.SeriesInstanceUID, Tag.SOPInstanceUID]) {
    if (overwrite || !dataSet.string(tag)) dataSet.set(tag, generateUid());
  }
}

/** Reads an XML file with `parse`, and names the file in any error. */
export function loadXml<Result>(
  context: ToolContext,
  path: string,
  parse: (xml: Buffer) => Result,
): Result {
  context.log.info(`reading ${path}`);
  const xml = context.readInput(path);
  try {
    return parse(xml);
  } catch (cause) {
    throw new ToolError(`${path}: ${reasonOf(cause)}`, undefined, { cause });
  }
}
