import { mkdir, readFile, realpath } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import {
  createFileMeta,
  DicomError,
  fileSource,
  readHeader,
  streamDicom,
  Tag,
  writeFileHeader,
} from '@gantry/dicom';
import {
  deidentify,
  MIN_KEY_BYTES,
  type Project,
  reasonToHoldBack,
} from '@gantry/dicom/deidentify';
import { Command, Option } from 'commander';
import { streamOutput } from '../tools/framework/output-file.ts';
import { ProgressLine } from '../tools/framework/progress-line.ts';
import { processTerminal } from '../tools/framework/terminal.ts';
import { describeCounts } from './counts.ts';
import { filesIn, isInstance } from './files.ts';

interface Options {
  keyFile: string;
  issuer?: string;
  dates: 'remove' | 'shift' | 'keep';
  keepPatientCharacteristics?: boolean;
  keepUids?: boolean;
  allowBurnedInText?: boolean;
}

async function projectOf({
  keyFile,
  dates,
  keepPatientCharacteristics = false,
  keepUids = false,
  allowBurnedInText,
}: Options): Promise<Project> {
  const text = await readFile(keyFile, 'utf8').catch((cause) => {
    throw new Error(`cannot read ${keyFile}: ${cause.code}`, { cause });
  });
  // The same key in another encoding would give other pseudonyms, without a word.
  if (/[\0\ufffd]/.test(text)) throw new Error(`${keyFile} must be text in UTF-8 or ASCII`);
  const key = Buffer.from(text.trim());
  if (key.length < MIN_KEY_BYTES)
    throw new Error(`the key in ${keyFile} must have at least ${MIN_KEY_BYTES} characters`);
  return {
    ...{ key, keepPatientCharacteristics, keepUids },
    dates: ({ remove: 'Remove', shift: 'Shift', keep: 'Keep' } as const)[dates],
    burnedInText: allowBurnedInText ? 'Allow' : 'HoldBack',
  };
}

/** Returns why the file is held back, if it is. The copy is named by its new UIDs, as a path may name the patient. */
async function copy(
  path: string,
  output: string,
  project: Project,
  issuer?: string,
): Promise<string | undefined> {
  const source = await fileSource(path);
  const object = await readHeader(source);
  const reason = reasonToHoldBack(object.dataSet, project);
  if (reason) return reason;
  const dataSet = deidentify(object.dataSet, project, issuer);
  const [sopClassUid, sopInstanceUid] = [
    dataSet.string(Tag.SOPClassUID),
    dataSet.string(Tag.SOPInstanceUID),
  ];
  if (!sopInstanceUid) return 'it has no SOP Instance UID';
  const names = [Tag.PatientID, Tag.StudyInstanceUID, Tag.SOPInstanceUID].map(
    (tag) => dataSet.string(tag)?.replace(/[^\w.]|^\./g, '_') ?? 'unknown',
  );
  const target = `${join(output, ...names)}.dcm`;
  await mkdir(dirname(target), { recursive: true });
  async function* file() {
    yield writeFileHeader(
      createFileMeta({ sopClassUid, sopInstanceUid, transferSyntax: object.transferSyntax }),
    );
    yield* streamDicom({ ...object, dataSet }, source, { format: 'dataSet' });
  }
  await streamOutput(processTerminal, target, file());
  return undefined;
}

export async function run(args: string[]): Promise<number> {
  const program = new Command('gantry deidentify')
    .description(
      "Writes de-identified copies of DICOM files, by PS3.15's basic profile. Exits 1 if one is held back or cannot be read.",
    )
    .argument('<input>', 'a file, or a directory with those below it')
    .argument('<output>', 'a directory, which gets PSEUDONYM/STUDY/INSTANCE.dcm')
    .requiredOption(
      '--key-file <file>',
      "the project's key, from which pseudonyms, UIDs and date shifts derive",
    )
    .option(
      '--issuer <name>',
      "of a Patient ID that has none; give the site's to get its pseudonyms",
    )
    .addOption(
      new Option('--dates <option>', 'what becomes of dates')
        .choices(['remove', 'shift', 'keep'])
        .default('remove'),
    )
    .option('--keep-patient-characteristics', 'keep age, sex, size, weight and the like')
    .option('--keep-uids', 'keep the UIDs, by which the originals can be found')
    .option('--allow-burned-in-text', 'do not hold back images that may have text in their pixels')
    .parse(args, { from: 'user' });
  const options = program.opts<Options>();
  const [input = '', output = ''] = program.args;
  const project = await projectOf(options);
  const root = await realpath(input).catch((cause) => {
    throw new Error(`cannot read ${input}: ${cause.code}`, { cause });
  });
  await mkdir(output, { recursive: true });
  if (`${await realpath(output)}${sep}`.startsWith(root + sep))
    throw new Error('the output must lie outside the input');

  const counts = { written: 0, 'held back': 0, unreadable: 0, skipped: 0 };
  const tally = { done: 0, total: 0, counts };
  const progress = new ProgressLine({ logs: true });
  for await (const _ of filesIn(input)) tally.total++;
  for await (const path of filesIn(input)) {
    try {
      const isDicom = await isInstance(path);
      const reason = isDicom
        ? await copy(path, output, project, options.issuer)
        : 'not a DICOM instance';
      counts[!isDicom ? 'skipped' : reason ? 'held back' : 'written']++;
      if (reason) progress.print(`${path}: ${reason}`);
    } catch (error) {
      if (!(error instanceof DicomError) && Object(error).path !== path) throw error;
      counts.unreadable++;
      progress.print(`${path}: ${Object(error).message}`);
    }
    tally.done++;
    progress.show(describeCounts(tally));
  }
  progress.print(describeCounts(tally));
  return counts['held back'] + counts.unreadable > 0 || counts.written === 0 ? 1 : 0;
}
