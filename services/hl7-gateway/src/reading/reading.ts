import type { DicomDateTime } from '@gantry/dicom';
import { ErrorCode, type Field, type Group, Hl7Error, type Message } from '@gantry/hl7';
import type { StudyOwner } from '@gantry/proto';
import type { Hl7Sender, HospitalSiteSpec } from '@gantry/site';
import { Clock, parseTimestamp } from '../values/clock.ts';
import { type Said, said } from '../values/patch.ts';
import { type Rewriting, rewrite } from './rewrite.ts';

export const originOf = ({ application, facility }: { application: string; facility: string }) =>
  `${application}|${facility}`;

const MAX_WARNINGS = 50;

/** One message as it is being read, with its sender's settings. */
export class Reading {
  readonly clock: Clock;
  readonly warnings = new Set<string>();
  /** After the sender's rules. */
  readonly message: Message;
  readonly rewriting: Rewriting;
  /** What the archive says of the studies that the message's reports name. */
  studyOwners: readonly StudyOwner[] = [];

  constructor(
    readonly received: Message,
    readonly sender: Hl7Sender,
    readonly site: HospitalSiteSpec,
    receivedAt: Date,
  ) {
    this.rewriting = rewrite(received, sender.rules);
    this.message = this.rewriting.message;
    this.clock = new Clock(site.timeZone, this.message.get('MSH-7'), receivedAt);
    for (const warning of received.warnings) this.warn(warning);
    if (this.rewriting.droppedBy)
      this.warn(`Dropped by the sender's rule ${this.rewriting.droppedBy}`);
  }

  /** The issuer of a patient ID that names none. */
  get issuer(): string {
    return this.sender.issuerOfPatientId ?? this.site.issuerOfPatientId;
  }

  /** The system that sent the message: MSH-3 and MSH-4. */
  get origin(): string {
    return originOf({
      application: this.message.get('MSH-3'),
      facility: this.message.get('MSH-4'),
    });
  }

  /** When the event happened, in milliseconds; failing that, when its message arrived. */
  get occurredAt(): number {
    const time = parseTimestamp(firstField(this.message, 'EVN-6', 'EVN-2', 'MSH-7')?.get() ?? '');
    return time ? Date.parse(this.clock.instant(time)) : this.clock.now.getTime();
  }

  /** Stands in for a number that the sender did not give. The same when it is replayed. */
  get messageIdentity(): string {
    return ['MSH-3', 'MSH-4', 'MSH-7', 'MSH-10'].map((path) => this.message.get(path)).join('|');
  }

  /** Notes in the journal that something was passed over or made up. It quotes no patient data. */
  warn(text: string): undefined {
    if (this.warnings.size < MAX_WARNINGS) this.warnings.add(text);
  }

  /** A time that the message can do without. */
  time(field: Field): DicomDateTime | undefined {
    const text = field.get();
    if (!text) return undefined;
    return parseTimestamp(text) ?? this.warn(`${field.name} is not a valid date or time; ignored`);
  }

  dateTime(field: Field | undefined): Said<string> {
    return said(field, (given) => {
      const time = this.time(given);
      return time && this.clock.dateTime(time);
    });
  }
}

/** The first of these fields that says anything. */
export function firstField(group: Group, ...paths: readonly string[]): Field | undefined {
  for (const path of paths) {
    const field = group.field(path);
    if (!field.isEmpty) return field;
  }
  return undefined;
}

export function fault(code: ErrorCode, field: Field, text: string): Hl7Error {
  return new Hl7Error(code, `${field.name} ${text}`, field.location);
}

export function missingSegment(segment: string, purpose: string): Hl7Error {
  const text = `The ${segment} segment is missing: ${purpose}`;
  return new Hl7Error(ErrorCode.SegmentSequence, text, { segment, sequence: 1 });
}

/** A time that something is scheduled for: a wrong one must not be replaced by a guess. */
export function scheduledTime(field: Field): DicomDateTime {
  const time = parseTimestamp(field.get());
  if (time?.day) return time;
  throw fault(ErrorCode.DataType, field, 'is not a valid time: write YYYYMMDD[HHMM[SS]][+ZZZZ]');
}

const MAX_GROUPS = 1000;
const MAX_SHARED_SEGMENTS = 1000;

/** Each of a message's patients, orders or steps is read together with the segments they share. */
export function limitGroups(what: string, count: number, sharedSegments: number): void {
  if (count <= 1 || (count <= MAX_GROUPS && sharedSegments <= MAX_SHARED_SEGMENTS)) return;
  const limit = `${MAX_GROUPS} ${what}, sharing ${MAX_SHARED_SEGMENTS} segments`;
  throw new Hl7Error(ErrorCode.SegmentSequence, `The message is over the limit of ${limit}`);
}
