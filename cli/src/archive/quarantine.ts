import { Argument } from 'commander';
import { z } from 'zod';
import type { SiteOptions } from '../site-client.ts';
import type { AddCommand } from './api.ts';
import { archiveApi, counted, describePatient, patientShape, queryOf } from './api.ts';
import type { TargetOptions } from './changes.ts';
import { targetOf, withDryRun, withTarget } from './changes.ts';
import { DRY_RUN, describeDone, describePlace } from './describe-change.ts';

const caseShape = z.object({
  id: z.number(),
  reason: z.string(),
  detail: z.string(),
  studyInstanceUid: z.string(),
  patient: patientShape,
  studyPatient: patientShape.nullable(),
  callingAeTitle: z.string(),
  instances: z.number(),
  visible: z.boolean(),
});

const decided = z.object({
  instances: z.number(),
  changeId: z.string().optional(),
  patient: patientShape.optional(),
  studyInstanceUid: z.string().default(''),
  accessionNumber: z.string().optional(),
});

function describeCase(one: z.infer<typeof caseShape>): string {
  return [
    `${one.id}  ${one.reason}: ${one.detail}`,
    `  ${counted(one.instances, 'image')} from ${one.callingAeTitle}${one.visible ? ', still shown' : ''}: ${describePlace(one)}`,
    ...(one.studyPatient
      ? [`  The study is filed under ${describePatient(one.studyPatient)}`]
      : []),
  ].join('\n');
}

async function listCases({
  study,
  dismissed,
  ...options
}: SiteOptions & { study?: string; dismissed?: true }) {
  const path = `quarantine?${queryOf({ studyInstanceUid: study, dismissed: dismissed && 'true' })}`;
  let count = 0;
  for await (const { cases } of (await archiveApi(options)).pages(
    z.object({ cases: z.array(caseShape) }),
    path,
  )) {
    for (const one of cases) console.log(describeCase(one));
    count += cases.length;
  }
  console.log(`${counted(count, 'case')}.`);
}

interface DecideOptions extends SiteOptions, TargetOptions {
  reason: string;
  dryRun?: boolean;
  wholeStudy?: boolean;
}

async function decide(
  id: string,
  decision: string,
  { reason, dryRun, wholeStudy, ...options }: DecideOptions,
) {
  const to = targetOf(options);
  if (decision === 'reassign' ? !to.patient : Object.values(to).some(Boolean))
    throw new Error('reassign needs --to-patient, and no other decision takes a place to go to');
  const api = await archiveApi(options);
  const path = `quarantine/${encodeURIComponent(id)}`;
  console.log(describeCase(await api.read(caseShape, path)));
  const body = { ...to, comment: reason, dryRun, wholeStudy };
  const { instances, changeId, patient, ...place } = await api.read(
    decided,
    `${path}/${decision}`,
    body,
  );
  console.log(
    `${decision}: ${counted(instances, 'image')}${patient ? ` to ${describePlace({ patient, ...place })}` : ''}`,
  );
  if (dryRun) console.log(DRY_RUN);
  else if (changeId) console.log(describeDone(changeId));
}

export function addQuarantineCommands(command: AddCommand): void {
  command('quarantine', 'list the images whose patient is in doubt')
    .option('--study <uid>', 'only those of this study')
    .option('--dismissed', 'those that have been dismissed')
    .action(listCases);

  withTarget(withDryRun(command('decide <case>', 'decide on a case of the quarantine')))
    .addArgument(new Argument('<decision>').choices(['release', 'reassign', 'dismiss', 'delete']))
    .option('--whole-study', "and on the study's other cases that name the same patient")
    .action(decide);
}
