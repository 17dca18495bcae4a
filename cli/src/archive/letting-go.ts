import { loadSite } from '@gantry/site';
import { z } from 'zod';
import type { SiteOptions } from '../site-client.ts';
import { repeated } from '../site-client.ts';
import type { AddCommand } from './api.ts';
import { archiveApi, counted, describePatient, patientShape, queryOf } from './api.ts';
import { withDryRun } from './changes.ts';
import { DRY_RUN } from './describe-change.ts';

const expired = z.object({
  enabled: z.boolean(),
  studies: z.array(
    z.object({
      studyInstanceUid: z.string(),
      patient: patientShape,
      date: z.string(),
      bytes: z.number(),
      rules: z.array(z.string()),
      keptBy: z.string().optional(),
      needsCommitmentBy: z.array(z.string()),
    }),
  ),
});

async function previewRetention({
  site,
  asOf,
  ...options
}: SiteOptions & { site?: string[]; asOf?: string }) {
  const body = site && { rules: (await loadSite(site)).spec.retention.rules };
  let [count, bytes, isEnabled] = [0, 0, false];
  for await (const { enabled, studies } of (await archiveApi(options)).pages(
    expired,
    `retention/preview?${queryOf({ asOf })}`,
    body,
  )) {
    isEnabled = enabled;
    for (const {
      studyInstanceUid,
      patient,
      date,
      rules,
      keptBy,
      needsCommitmentBy,
      ...study
    } of studies) {
      const condition =
        needsCommitmentBy.length > 0
          ? `, once ${needsCommitmentBy.join(' and ')} has committed it`
          : '';
      const verdict =
        keptBy === 'legal-hold'
          ? 'stays, under a legal hold'
          : keptBy
            ? 'stays until it has been forwarded'
            : `goes by ${rules.join(', ')}${condition}`;
      console.log(
        `${studyInstanceUid}  ${date || 'no date'}  ${describePatient(patient)}: ${verdict}`,
      );
      if (!keptBy) [count, bytes] = [count + 1, bytes + study.bytes];
    }
  }
  console.log(
    `${counted(count, 'study', 'studies')} of ${Math.ceil(bytes / 2 ** 20)} MiB would be deleted.${isEnabled ? '' : ' The site has retention turned off.'}`,
  );
}

const counts = z.record(z.string(), z.record(z.string(), z.number()));

const describeKinds = (all: z.infer<typeof counts>) =>
  Object.entries(all).map(([service, kinds]) => {
    const some = Object.entries(kinds).filter(([, count]) => count > 0);
    return `  ${service}: ${some.map(([kind, count]) => `${kind} ${count}`).join(', ') || 'nothing'}`;
  });

interface EraseOptions extends SiteOptions {
  issuer?: string;
  reason: string;
  dryRun?: boolean;
  forGood?: boolean;
}

async function erasePatient(
  patientId: string,
  { issuer, reason, dryRun, forGood, ...options }: EraseOptions,
) {
  if (!dryRun && !forGood)
    throw new Error('an erasure cannot be undone: look at it with --dry-run, then add --for-good');
  const api = await archiveApi(options);
  const started = z.object({
    id: z.string().optional(),
    preview: z.object({
      patient: patientShape,
      identities: z.array(z.object({ id: z.string() })),
      found: counts,
    }),
  });
  const { id, preview } = await api.read(started, 'erasures', {
    patient: { id: patientId, issuer },
    reason,
    dryRun,
  });
  const others = new Set(
    preview.identities.map((one) => one.id).filter((one) => one !== preview.patient.id),
  );
  console.log(
    `erase: ${describePatient(preview.patient)}${others.size > 0 ? `; also known as ${[...others].join(', ')}` : ''}`,
  );
  console.log(describeKinds(preview.found).join('\n'));
  if (!id) return console.log(DRY_RUN);
  await api.follow(
    z.object({ state: z.string(), error: z.string().nullable() }),
    `erasures/${id}`,
    ({ state, error }) =>
      state === 'finished'
        ? undefined
        : `Erasure ${id} is running${error ? `, and waits: ${error}` : ''}`,
  );
  console.log('The patient has been erased.');
}

export function addLettingGoCommands(command: AddCommand): void {
  command('retention', 'list the studies that the retention rules would delete')
    .option(
      '--site <file>',
      "take the rules from these manifests, not the site's; may be repeated",
      repeated,
    )
    .option('--as-of <date>', 'on that day, such as 2035-01-01 (default: now)')
    .action(previewRetention);

  withDryRun(command('erase <patient-id>', 'remove a patient from every service, for good'))
    .option('--issuer <name>', "of that ID (default: the site's)")
    .option('--for-good', 'needed unless it is a dry run')
    .action(erasePatient);
}
