import { type Content, count, link, type Tone } from '../dom.ts';
import type { PerformedStep, Report, Series, Step } from './exam-records.ts';

export interface ExamFacts {
  steps: Step[];
  performed: PerformedStep[];
  series: Series[];
  quarantined: number;
  reports: Report[];
}

export interface Milestone {
  stage: string;
  tone: Tone;
  at?: string | null;
  text: Content;
}

type Happening = Omit<Milestone, 'stage'>;

const device = (aeTitle: string) => link(aeTitle, 'device', { aeTitle });
const done = (at: string | null | undefined, ...text: Content[]): Happening => ({
  tone: 'good',
  at,
  text,
});
const sum = (series: Series[], key: 'instances' | 'committed' | 'signed' | 'awaitingSignature') =>
  series.reduce((total, one) => total + one[key], 0);

function order(step: Step): Happening {
  const where = step.stations.join(', ') || 'any station';
  const text = [
    `${step.modality} on ${where}, now ${step.status.toLowerCase()}. `,
    link('Messages', 'messages', { accession: step.accession }),
  ];
  return { tone: step.status === 'CANCELED' ? 'warn' : 'good', at: step.orderedAt, text };
}

function worklist({ listedTo, onWorklist }: Step): Happening[] {
  if (listedTo.length === 0 && onWorklist) {
    return [{ tone: 'warn', text: 'On the worklist, but no query has matched it yet.' }];
  }
  return listedTo.map(({ callingAeTitle, at }) => done(at, 'Shown to ', device(callingAeTitle)));
}

function mpps(step: PerformedStep): Happening[] {
  const started = done(step.createdAt, 'Started by ', device(step.callingAeTitle));
  if (step.status === 'IN PROGRESS') return [started];
  if (step.status === 'COMPLETED') return [started, done(step.changedAt, 'Completed')];
  const text = `Discontinued: ${step.discontinuationReason?.meaning ?? 'no reason given'}`;
  return [started, { tone: 'warn', at: step.changedAt, text }];
}

function images({ series, quarantined }: ExamFacts): Happening[] {
  const stored = series.map((one) =>
    done(
      one.lastReceivedAt,
      `${count(one.instances, 'instance')} of ${one.modality} ${one.description} from `,
      device(one.callingAeTitle),
    ),
  );
  const text = link(`${count(quarantined, 'instance')} in quarantine`, 'attention');
  return quarantined > 0 ? [...stored, { tone: 'bad', text }] : stored;
}

function share(series: Series[], part: number, verb: string, at?: string | null): Happening[] {
  const all = sum(series, 'instances');
  return [{ tone: part === all ? 'good' : 'warn', at, text: `${part} of ${all} ${verb}` }];
}

function report({ status, issued, code, conclusion }: Report): Happening {
  const title = code?.text ?? code?.coding?.[0]?.display ?? 'Report';
  return done(issued, `${title}, ${status}${conclusion ? `: ${conclusion.slice(0, 300)}` : ''}`);
}

/** Every stage has a line, so that the first one that is missing stands out. */
export function timeline(facts: ExamFacts): Milestone[] {
  const { steps, series } = facts;
  const [committed, signed] = [sum(series, 'committed'), sum(series, 'signed')];
  const committedAt = series
    .flatMap((one) => one.lastCommittedAt ?? [])
    .sort()
    .at(-1);
  const signing = signed + sum(series, 'awaitingSignature') > 0;
  const stages: [string, Happening[], string][] = [
    ['Order', steps.map(order), 'None: the study is unscheduled.'],
    ['Worklist', steps.flatMap(worklist), 'Shown to no device.'],
    ['MPPS', facts.performed.flatMap(mpps), 'None reported.'],
    ['Images', images(facts), 'None yet.'],
    [
      'Commitment',
      committed > 0 ? share(series, committed, 'committed', committedAt) : [],
      'None.',
    ],
    ['Signature', signing ? share(series, signed, 'signed') : [], 'None.'],
    ['Report', facts.reports.map(report), 'None yet.'],
  ];
  return stages.flatMap(([stage, happenings, text]) =>
    happenings.length > 0
      ? happenings.map((happening) => ({ stage, ...happening }))
      : [{ stage, tone: 'faint', text }],
  );
}
