import { get } from '../api.ts';
import type { Patient } from '../shared-views.ts';

export interface Step {
  orderId: string;
  patient: Patient & { resourceId: string };
  accession: string;
  studyUid: string;
  description: string;
  modality: string;
  stations: string[];
  start?: string;
  status: string;
  onWorklist: boolean;
  orderedAt: string;
  listedTo: { callingAeTitle: string; at: string }[];
  traceId: string;
}

export interface PerformedStep {
  status: string;
  discontinuationReason: { meaning: string } | null;
  callingAeTitle: string;
  createdAt: string;
  changedAt: string;
}

export interface Series {
  seriesInstanceUid: string;
  firstInstanceUid: string;
  modality: string;
  description: string;
  callingAeTitle: string;
  instances: number;
  lastReceivedAt: string;
  committed: number;
  lastCommittedAt: string | null;
  signed: number;
  awaitingSignature: number;
}

export interface Study {
  studyInstanceUid: string;
  accessionNumber: string;
  description: string;
  orderId: string;
  patient: Patient;
  patientResourceId: string;
  series: Series[];
  traceId: string;
}

export interface Report {
  status: string;
  issued?: string;
  conclusion?: string;
  code?: { text?: string; coding?: { display?: string }[] };
}

export const findSteps = async (filter: Record<string, string | undefined>) =>
  (await get<{ steps: Step[] }>('worklist/v1/steps', filter)).steps;

export const findStudies = async (filter: Record<string, string>) =>
  (await get<{ studies: Study[] }>('archive/v1/studies', filter)).studies;

export const imageCount = (studies: readonly Study[]) =>
  studies.flatMap((study) => study.series).reduce((sum, series) => sum + series.instances, 0);

/** Gathers what several services know; one that is down adds a failure instead. */
export function gatherer() {
  const failures = new Set<string>();
  const gather = async <Item>(...lists: (Promise<Item[]> | '' | undefined)[]): Promise<Item[]> => {
    const noted = (error: Error): Item[] => {
      failures.add(error.message);
      return [];
    };
    return (await Promise.all(lists.map((list) => (list ? list.catch(noted) : [])))).flat();
  };
  return { gather, failures };
}
