import { type Command, Option } from 'commander';
import { z } from 'zod';
import type { SiteOptions } from '../site-client.ts';
import { repeated } from '../site-client.ts';
import { fraction } from '../tools/framework/progress-line.ts';
import type { AddCommand, ArchiveApi } from './api.ts';
import { archiveApi, counted, queryOf } from './api.ts';
import {
  changeShape,
  DRY_RUN,
  describeChange,
  describeDone,
  describePreview,
  previewShape,
} from './describe-change.ts';

interface Options extends SiteOptions {
  reason: string;
  dryRun?: boolean;
  series?: string[];
  image?: string[];
}

export const withReason = (command: Command) =>
  command.requiredOption('--reason <text>', 'why, for the audit trail');
export const withDryRun = (command: Command) =>
  withReason(command).option('--dry-run', 'only show what would change');
const withChoice = (command: Command) =>
  withDryRun(command)
    .option('--series <uid>', 'only this series; may be repeated', repeated)
    .option('--image <uid>', 'only this image; may be repeated', repeated);

function finished(api: ArchiveApi, id: string) {
  return api.follow(changeShape, `changes/${id}`, ({ state, instances, waiting }) =>
    state.endsWith('ing')
      ? `Change ${id} is ${state}: ${fraction(instances - waiting, instances)}`
      : undefined,
  );
}

async function request(
  name: string,
  { reason, dryRun, ...options }: Options,
  body: object,
): Promise<void> {
  const api = await archiveApi(options);
  const answer = z.object({ id: z.string().optional(), preview: previewShape });
  const { id, preview } = await api.read(answer, `changes/${name}`, { ...body, reason, dryRun });
  console.log(describePreview(preview));
  if (!id) return console.log(DRY_RUN);
  const { inBinUntil } = await finished(api, id);
  console.log(describeDone(id, inBinUntil));
}

const chosen = (studyInstanceUid: string, { series, image }: Options) => ({
  studyInstanceUid,
  seriesInstanceUids: series,
  sopInstanceUids: image,
});

function assignment(text: string): [string, string] {
  const [, keyword, value = ''] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  if (!keyword)
    throw new Error(`--set takes KEYWORD=VALUE, such as StudyDescription=Chest, not "${text}"`);
  return [keyword, value];
}

export interface TargetOptions {
  toPatient?: string;
  issuer?: string;
  name?: string;
  birthDate?: string;
  sex?: string;
  toStudy?: string;
  toOrder?: string;
}

export const withTarget = (command: Command) =>
  command
    .option('--to-patient <id>', 'to this patient')
    .option('--issuer <name>', "of that ID (default: the site's)")
    .option('--name <name>', 'FAMILY^GIVEN, for a patient whom the site does not know')
    .option('--birth-date <YYYYMMDD>', 'with --name')
    .option('--sex <M|F|O>', 'with --name')
    .option('--to-order <accession>', 'into the study of this order')
    .option('--to-study <uid>', 'into this study');

export function targetOf({
  toPatient: id,
  issuer,
  name,
  birthDate,
  sex,
  toStudy,
  toOrder,
}: TargetOptions) {
  if (!id && (issuer ?? name ?? birthDate ?? sex))
    throw new Error('--issuer, --name, --birth-date and --sex go with --to-patient');
  return {
    patient: id && { id, issuer, name, birthDate, sex },
    studyInstanceUid: toStudy,
    accessionNumber: toOrder,
  };
}

function addCorrections(command: AddCommand): void {
  withDryRun(command('edit <study>', "change a study's or a series' attributes"))
    .option('--series <uid>', 'only this series')
    .option('--set <keyword=value>', 'may be repeated', repeated)
    .option('--remove <keyword>', 'may be repeated', repeated)
    .action(
      (
        studyInstanceUid: string,
        {
          series,
          set = [],
          remove = [],
          ...options
        }: Omit<Options, 'series'> & { series?: string; set?: string[]; remove?: string[] },
      ) => {
        const edits = Object.fromEntries([
          ...set.map(assignment),
          ...remove.map((keyword) => [keyword, null]),
        ]);
        return request('edit', options, {
          studyInstanceUid,
          seriesInstanceUid: series,
          set: edits,
        });
      },
    );

  withTarget(
    withChoice(command('move <study>', 'move images to another patient, order or study')),
  ).action((study: string, options: Options & TargetOptions) => {
    const to = targetOf(options);
    if (!Object.values(to).some(Boolean))
      throw new Error('say where to: --to-patient, --to-order or --to-study');
    return request('move', options, { ...chosen(study, options), to });
  });

  withChoice(
    command('split <study>', 'move series or images into a new study of the same patient'),
  ).action((study: string, options: Options) => {
    if (!options.series && !options.image)
      throw new Error('say what to split off: --series or --image');
    return request('move', options, { ...chosen(study, options), to: {} });
  });

  withDryRun(command('merge <study> <into>', 'move all of a study into another')).action(
    (study: string, into: string, options: Options) =>
      request('move', options, { studyInstanceUid: study, to: { studyInstanceUid: into } }),
  );

  withChoice(command('reject <study>', 'hide images, and tell those who were sent them'))
    .addOption(
      new Option('--for <title>', 'what is wrong with them')
        .choices(['quality', 'patient-safety', 'incorrect-worklist-entry'])
        .makeOptionMandatory(),
    )
    .action((study: string, options: Options & { for: string }) =>
      request('reject', options, { ...chosen(study, options), title: options.for }),
    );
}

/** Posts to a route that answers with a change, and shows that once it has finished. */
async function act(path: string, options: SiteOptions, body: object): Promise<void> {
  const api = await archiveApi(options);
  const { id } = await api.read(changeShape, `changes/${path}`, body);
  console.log(describeChange(await finished(api, id)));
}

export function addChangeCommands(command: AddCommand): void {
  addCorrections(command);

  withChoice(command('delete <study>', 'put images into the bin')).action(
    (study: string, options: Options) => request('delete', options, chosen(study, options)),
  );

  withDryRun(
    command('undo <change>', 'take a change back, restore what it deleted, or lift a legal hold'),
  )
    .alias('restore')
    .action(async (id: string, { reason, dryRun, ...options }: Options) => {
      await act(`${encodeURIComponent(id)}/undo`, options, { reason, dryRun });
      if (dryRun) console.log(`This can be undone. ${DRY_RUN}`);
    });

  withReason(
    command('purge <change>', "remove a deletion's images from the bin now, for good"),
  ).action((id: string, options: Options) =>
    act(`${encodeURIComponent(id)}/purge`, options, { reason: options.reason }),
  );

  withReason(command('hold', 'place a legal hold on a study, or on all studies of a patient'))
    .option('--study <uid>', 'the study')
    .option('--patient <id>', 'the patient')
    .option('--issuer <name>', "of that ID (default: the site's)")
    .action(
      ({
        reason,
        study,
        patient,
        issuer,
        ...options
      }: Options & { study?: string; patient?: string; issuer?: string }) => {
        if (!study === !patient) throw new Error('give either --study or --patient');
        return act('legal-hold', options, {
          reason,
          studyInstanceUid: study,
          patient: patient && { id: patient, issuer },
        });
      },
    );

  command('changes', 'list the changes, the newest first')
    .option('--study <uid>', 'only those of this study')
    .option('--patient <id>', 'only those of this patient')
    .option('--kind <kind>', 'edit, move, release, dismiss, reject, delete or legal-hold')
    .option('--bin', 'only what is in the bin')
    .action(
      async ({
        study,
        patient,
        kind,
        bin,
        ...options
      }: SiteOptions & { study?: string; patient?: string; kind?: string; bin?: true }) => {
        const query = queryOf({
          studyInstanceUid: study,
          patientId: patient,
          kind,
          inBin: bin && 'true',
        });
        let count = 0;
        for await (const { changes } of (await archiveApi(options)).pages(
          z.object({ changes: z.array(changeShape) }),
          `changes?${query}`,
        )) {
          for (const change of changes) console.log(describeChange(change));
          count += changes.length;
        }
        console.log(`${counted(count, 'change')}.`);
      },
    );
}
