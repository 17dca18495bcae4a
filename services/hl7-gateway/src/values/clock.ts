import {
  type DicomDateTime,
  formatDate,
  formatTime,
  fromInstant,
  parseDateTime,
  toInstant,
  toIsoDateTime,
} from '@gantry/dicom';

/** A DTM value, which has the form of DICOM's DT. Some senders write ISO 8601 instead. */
export function parseTimestamp(text: string): DicomDateTime | undefined {
  const iso = /^(\d{4})-(\d\d)-(\d\d)(?:[T ]([\d:.]+)(Z|[+-]\d\d:?\d\d)?)?$/.exec(text);
  const compact = iso ? iso.slice(1).join('').replaceAll(':', '').replace('Z', '+0000') : text;
  const value = parseDateTime(compact.replace(/(\.\d{6})\d+/, '$1'));
  return value && value.year > 0 ? value : undefined;
}

/** Places a message's times: by their own offset, else by MSH-7's, else in the site's zone. */
export class Clock {
  private readonly sent: DicomDateTime | undefined;

  constructor(
    private readonly timeZone: string,
    sentAt: string,
    readonly now: Date,
  ) {
    this.sent = parseTimestamp(sentAt);
  }

  /** FHIR's dateTime. A date stays a date. */
  dateTime(value: DicomDateTime): string {
    return toIsoDateTime(this.placed(value), this.timeZone);
  }

  /** FHIR's instant. A date means its midnight. */
  instant(value: DicomDateTime): string {
    return this.dateTime({
      ...value,
      month: value.month ?? 1,
      day: value.day ?? 1,
      hour: value.hour ?? 0,
    });
  }

  /** FHIR's instant, with the site's offset. */
  instantAt(time: number): string {
    return toIsoDateTime(fromInstant(new Date(time), this.timeZone), this.timeZone);
  }

  /** DICOM's DA and TM run together, on the site's wall clock, as precise as the value. */
  local(value: DicomDateTime): string {
    if (value.hour === undefined) return `${formatDate(value)}000000`;
    const placed = this.placed(value);
    if (placed.offsetMinutes === undefined) return formatDate(value) + formatTime(value);
    const wall = fromInstant(toInstant(placed, this.timeZone), this.timeZone);
    return (
      formatDate(wall) + formatTime({ ...wall, second: value.second, fraction: value.fraction })
    );
  }

  localNow(): string {
    const wall = fromInstant(this.now, this.timeZone);
    return formatDate(wall) + formatTime(wall);
  }

  private placed(value: DicomDateTime): DicomDateTime {
    const offsetMinutes = this.sent?.offsetMinutes;
    if (!this.sent || offsetMinutes === undefined || value.offsetMinutes !== undefined)
      return value;
    const inSiteZone = (time: DicomDateTime) =>
      fromInstant(toInstant(time, this.timeZone), this.timeZone).offsetMinutes === offsetMinutes;
    const shifted = { ...value, offsetMinutes };
    // A sender on the site's clock means that clock also for a time beyond the next change of DST.
    return inSiteZone(this.sent) && !inSiteZone(shifted) ? value : shifted;
  }
}
