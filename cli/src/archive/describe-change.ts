import { z } from 'zod';
import { counted, describePatient, patientShape } from './api.ts';

const place = z.object({
  patient: patientShape,
  studyInstanceUid: z.string(),
  accessionNumber: z.string().optional(),
});

export const previewShape = z.object({
  kind: z.string(),
  from: place,
  to: place.optional(),
  instances: z.number(),
  series: z.array(
    z.object({
      seriesInstanceUid: z.string(),
      newSeriesInstanceUid: z.string().optional(),
      modality: z.string(),
      description: z.string(),
      instances: z.number(),
      attributes: z.array(
        z.object({ keyword: z.string(), from: z.string().nullable(), to: z.string().nullable() }),
      ),
    }),
  ),
  destinations: z.array(z.string()),
  warnings: z.array(z.string()),
});

export const changeShape = z.object({
  id: z.string(),
  kind: z.string(),
  state: z.string(),
  at: z.string(),
  by: z.string(),
  reason: z.string(),
  studyInstanceUid: z.string(),
  patient: patientShape,
  to: place.optional(),
  instances: z.number(),
  waiting: z.number(),
  hidden: z.number().optional(),
  inBinUntil: z.string().optional(),
  notesWaitingFor: z.array(z.string()),
});

export const DRY_RUN = 'Nothing was changed, as this was a dry run.';

export const describeDone = (id: string, inBinUntil?: string) =>
  `Done. To take it back${inBinUntil ? ` until ${inBinUntil.slice(0, 10)}` : ''}: gantry archive undo ${id} --reason TEXT`;

export function describePlace({
  patient,
  studyInstanceUid,
  accessionNumber,
}: z.infer<typeof place>): string {
  const parts = [
    describePatient(patient),
    studyInstanceUid && `study ${studyInstanceUid}`,
    accessionNumber && `accession ${accessionNumber}`,
  ];
  return parts.filter(Boolean).join('; ');
}

export function describePreview({
  kind,
  from,
  to,
  instances,
  series,
  destinations,
  warnings,
}: z.infer<typeof previewShape>): string {
  const value = (text: string | null) => (text === null ? '(none)' : JSON.stringify(text));
  return [
    `${kind}: ${counted(instances, 'image')}`,
    `  ${to ? 'from' : 'of'} ${describePlace(from)}`,
    ...(to ? [`  to   ${describePlace(to)}`] : []),
    ...series.flatMap((one) => [
      `  ${[one.modality, 'series', one.seriesInstanceUid, one.description && value(one.description)].filter(Boolean).join(' ')}: ${counted(one.instances, 'image')}`,
      ...(one.newSeriesInstanceUid ? [`    become series ${one.newSeriesInstanceUid}`] : []),
      ...one.attributes.map(
        ({ keyword, from, to }) => `    ${keyword}: ${value(from)} -> ${value(to)}`,
      ),
    ]),
    ...(destinations.length > 0 ? [`  A rejection note goes to ${destinations.join(', ')}.`] : []),
    ...warnings.map((warning) => `  Warning: ${warning}`),
  ].join('\n');
}

export function describeChange(change: z.infer<typeof changeShape>): string {
  const { id, kind, state, at, by, reason, instances, hidden, to, inBinUntil, notesWaitingFor } =
    change;
  return [
    `${id}  ${kind}, ${state}  ${at}  ${by}: ${reason}`,
    `  ${describePlace(change)}${instances > 0 ? `; ${counted(instances, 'image')}` : ''}`,
    to && `  to ${describePlace(to)}`,
    kind === 'reject' &&
      state === 'done' &&
      hidden !== instances &&
      `  It hides ${hidden} of them.`,
    inBinUntil && `  In the bin until ${inBinUntil.slice(0, 10)}.`,
    notesWaitingFor.length > 0 &&
      `  Its rejection note has yet to reach ${notesWaitingFor.join(', ')}.`,
  ]
    .filter(Boolean)
    .join('\n');
}
