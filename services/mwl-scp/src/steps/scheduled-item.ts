import {
  combineDateTime,
  DataSet,
  formatDate,
  formatTime,
  fromInstant,
  parseDate,
  parseTime,
  Tag,
  toInstant,
} from '@gantry/dicom';
import { comparable, START_OF_DAY } from '@gantry/dicom/matching';
import type { ScheduledStep } from '@gantry/proto';
import { putAttributes, textOf, withoutNul } from './attributes.ts';
import { searchable } from './searchable.ts';
import { scheduledStatus } from './status.ts';

/** A row of `steps`, but for its patient. Every type 1 key of PS3.4 table K.6-1 gets a value. */
export function stepRow(scheduled: ScheduledStep, receivedAt: Date, timeZone: string) {
  const received = fromInstant(receivedAt, timeZone);
  const day = parseDate(scheduled.startDate);
  const date = formatDate(day ?? received);
  const time = formatTime(
    parseTime(scheduled.startTime) ?? (day ? { hour: 0, minute: 0, second: 0 } : received),
  );
  const accession = withoutNul(scheduled.accessionNumber).trim();
  const procedureId = withoutNul(scheduled.requestedProcedureId) || accession || '1';
  const modality = withoutNul(scheduled.modality) || 'OT';
  const step = putAttributes(new DataSet(), scheduled.stepAttributes).assign({
    Modality: modality,
    ScheduledStationAETitle: scheduled.stationAeTitles.map(withoutNul).filter(Boolean),
    ScheduledProcedureStepStartDate: date,
    ScheduledProcedureStepStartTime: time,
    ScheduledProcedureStepID: withoutNul(scheduled.stepId) || procedureId,
  });
  const item = putAttributes(new DataSet(), scheduled.attributes).assign({
    AccessionNumber: accession,
    StudyInstanceUID: withoutNul(scheduled.studyInstanceUid),
    RequestedProcedureID: procedureId,
    ScheduledProcedureStepSequence: [step],
  });
  describeBoth(item, step, modality);
  return {
    ...searchable(item, timeZone),
    study_uid: textOf(item, Tag.StudyInstanceUID),
    step_id: textOf(step, Tag.ScheduledProcedureStepID).normalize(),
    accession: textOf(item, Tag.AccessionNumber).normalize(),
    procedure_id: textOf(item, Tag.RequestedProcedureID).normalize(),
    modality: textOf(step, Tag.Modality),
    stations: step.strings(Tag.ScheduledStationAETitle),
    start: date + (comparable('TM', time)[0] ?? START_OF_DAY),
    starts_at: toInstant(combineDateTime(date, time) ?? received, timeZone),
    ordered_status: scheduledStatus(scheduled.status),
  };
}

/** Many consoles ask only for descriptions, so each has one: its code's, or the other's. */
function describeBoth(item: DataSet, step: DataSet, fallback: string): void {
  const describe = (dataSet: DataSet, description: number, codes: number) =>
    dataSet.string(description) ?? dataSet.item(codes)?.string(Tag.CodeMeaning);
  const ofItem = describe(
    item,
    Tag.RequestedProcedureDescription,
    Tag.RequestedProcedureCodeSequence,
  );
  const ofStep = describe(
    step,
    Tag.ScheduledProcedureStepDescription,
    Tag.ScheduledProtocolCodeSequence,
  );
  item.set(Tag.RequestedProcedureDescription, ofItem ?? ofStep ?? fallback);
  step.set(Tag.ScheduledProcedureStepDescription, ofStep ?? ofItem ?? fallback);
}
