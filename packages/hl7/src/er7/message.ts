import { ErrorCode, Hl7Error } from '../errors.ts';
import type { Delimiters } from './delimiters.ts';
import type { Syntax } from './escapes.ts';
import { Field } from './field.ts';

export class Segment {
  readonly name: string;
  /** Raw fields by their HL7 number; the name is at 0. */
  readonly fields: readonly string[];

  constructor(
    readonly raw: string,
    /** Counts the segments of this name, from 1. */
    readonly sequence: number,
    private readonly syntax: Syntax,
  ) {
    const fields = raw.split(syntax.delimiters.field);
    this.name = fields[0] ?? '';
    // In a header the separator itself is field 1.
    if (['MSH', 'BHS', 'FHS'].includes(this.name)) fields.splice(1, 0, syntax.delimiters.field);
    this.fields = fields;
  }

  field(field: number): Field {
    const location = { segment: this.name, sequence: this.sequence, field };
    return new Field(this.fields[field] ?? '', location, this.syntax);
  }
}

const paths = new Map<string, { name: string; field: number; parts: number[] }>();

/** `PID-3.4` is field 3 of PID, with the parts `[4]`. */
export function parsePath(path: string) {
  let parsed = paths.get(path);
  if (!parsed) {
    const [, name, numbers] = /^(\w+)-(\d+(?:\.\d+){0,2})$/.exec(path) ?? [];
    if (!name || !numbers) throw new Error(`"${path}" is not a field path such as PID-3.1`);
    const [field = 0, ...parts] = numbers.split('.').map(Number);
    parsed = { name, field, parts };
    paths.set(path, parsed);
  }
  return parsed;
}

/** Segments that belong together: a whole message, or one order of it. */
export class Group {
  constructor(
    readonly segments: readonly Segment[],
    readonly syntax: Syntax,
  ) {}

  segment(name: string): Segment | undefined {
    return this.segments.find((segment) => segment.name === name);
  }

  all(name: string): Segment[] {
    return this.segments.filter((segment) => segment.name === name);
  }

  /** `PID-3`, `ORC-7.4` or `PID-3.4.1` in the first segment of that name; empty if there is none. */
  field(path: string): Field {
    const { name, field, parts } = parsePath(path);
    const whole =
      this.segment(name)?.field(field) ??
      new Field('', { segment: name, sequence: 1, field }, this.syntax);
    return parts.reduce((outer, position) => outer.part(position), whole);
  }

  /** The first value at a path, unescaped. */
  get(path: string): string {
    return this.field(path).get();
  }

  /** Another group in the same syntax. */
  with(segments: readonly Segment[]): Group {
    return new Group(segments, this.syntax);
  }

  /** Cuts before each segment that `starts` a group. What precedes the first is the head. */
  split(starts: (segment: Segment, current: readonly Segment[] | undefined) => boolean) {
    const head: Segment[] = [];
    const groups: Segment[][] = [];
    for (const segment of this.segments) {
      if (starts(segment, groups.at(-1))) groups.push([]);
      (groups.at(-1) ?? head).push(segment);
    }
    return { head: this.with(head), groups: groups.map((group) => this.with(group)) };
  }
}

export class Message extends Group {
  constructor(
    segments: readonly Segment[],
    syntax: Syntax,
    /** The encoding that the bytes were read in. */
    readonly encoding: string,
    /** What was odd about the bytes or the segments. */
    readonly warnings: readonly string[],
    /** Why the message is not whole, though its header can be read and answered. */
    readonly fault: Hl7Error | undefined,
  ) {
    super(segments, syntax);
  }

  get delimiters(): Delimiters {
    return this.syntax.delimiters;
  }

  get controlId(): string {
    return this.get('MSH-10');
  }

  get version(): string {
    return this.get('MSH-12');
  }

  /** The message code, such as `ADT`. */
  get code(): string {
    return this.get('MSH-9.1').toUpperCase();
  }

  /** The trigger event, such as `A01`. Early versions have it in EVN-1 alone. */
  get trigger(): string {
    return (this.get('MSH-9.2') || this.get('EVN-1')).toUpperCase();
  }

  /** `ADT^A01`, whatever the delimiters. */
  get type(): string {
    return this.trigger ? `${this.code}^${this.trigger}` : this.code;
  }

  /** ER7, each segment ended by CR. */
  override toString(): string {
    return this.segments.map((segment) => `${segment.raw}\r`).join('');
  }
}

export function notHl7(): Hl7Error {
  return new Hl7Error(
    ErrorCode.SegmentSequence,
    'Not HL7 v2: a message starts with an MSH segment',
  );
}
