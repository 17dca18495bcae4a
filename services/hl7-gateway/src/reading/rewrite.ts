// A sender's declared rules, which change or drop its messages before they are applied.
import { fitsWildcard } from '@gantry/dicom/matching';
import { escapeText, type Field, type Group, Message, parsePath, Segment } from '@gantry/hl7';
import type { Hl7Rule } from '@gantry/site';

/** What one rule did. Rules count from 1. */
export interface RuleEffect {
  rule: number;
  action: Hl7Rule['action'];
  /** The field or the segment; empty for the whole message. */
  target: string;
  before: string;
  after: string;
}

export interface Rewriting {
  message: Message;
  effects: RuleEffect[];
  droppedBy?: number;
}

/** A segment's own fields, then those of the nearest segments before it, then any. */
function scopeAt(message: Message, segments: readonly Segment[], at: number, rule: Hl7Rule): Group {
  const paths = [...rule.when.map(({ field }) => field), ...(rule.from ? [rule.from] : [])];
  const named = paths.flatMap((path) => {
    const { name } = parsePath(path);
    for (let index = at; index >= 0; index--) {
      if (segments[index]?.name === name) return segments[index] ?? [];
    }
    return segments.find((segment) => segment.name === name) ?? [];
  });
  return message.with(named);
}

function holds({ when }: Hl7Rule, scope: Group): boolean {
  return when.every(({ field, matches, not }) => {
    const whole = scope.field(field);
    const value = whole.get();
    return (fitsWildcard(matches, value) || fitsWildcard(matches, whole.raw)) !== not;
  });
}

/** In a rule, `^`, `&` and `~` are the message's own delimiters, and all else is text. */
function encoded(text: string, { delimiters }: Message): string {
  const own: Record<string, string | undefined> = {
    '^': delimiters.component,
    '&': delimiters.subcomponent,
    '~': delimiters.repetition,
  };
  if (text === '""') return text;
  return text.replace(/[\^&~]|[^^&~]+/g, (piece) => own[piece] ?? escapeText(piece, delimiters));
}

function newValue(rule: Hl7Rule, old: Field, scope: Group, message: Message): string {
  if (rule.action === 'Set') return encoded(rule.value ?? '', message);
  if (rule.action === 'LookUp') {
    const row = rule.table?.find(
      ({ from }) => from === old.get() || encoded(from, message) === old.raw,
    );
    return row ? encoded(row.to, message) : old.raw;
  }
  const source = scope.field(rule.from ?? '');
  // Into a component goes one value; a whole field is copied with its parts.
  const isWhole = !old.location.component && !source.location.component;
  return isWhole ? source.raw : escapeText(source.get(), message.delimiters);
}

function replacePart(
  raw: string,
  parts: readonly number[],
  separators: readonly string[],
  value: string,
): string {
  const [position, ...deeper] = parts;
  const [separator, ...further] = separators;
  if (position === undefined || !separator) return value;
  const pieces = raw.split(separator);
  pieces[position - 1] = replacePart(pieces[position - 1] ?? '', deeper, further, value);
  return Array.from(pieces, (piece) => piece ?? '').join(separator);
}

function withField(segment: Segment, number: number, raw: string, message: Message): Segment {
  const fields = Array.from({ length: Math.max(segment.fields.length, number + 1) }, (_, at) =>
    at === number ? raw : (segment.fields[at] ?? ''),
  );
  if (segment.name === 'MSH') fields.splice(1, 1);
  return new Segment(fields.join(message.delimiters.field), segment.sequence, message.syntax);
}

/** `LookUp` changes every repetition; so do the others where they name a component. */
function changeField(rule: Hl7Rule, segment: Segment, scope: Group, message: Message): string {
  const { field: number, parts } = parsePath(rule.field ?? '');
  const { component, subcomponent, repetition } = message.delimiters;
  const whole = segment.field(number);
  const isEach = parts.length > 0 || rule.action === 'LookUp';
  const repetitions = isEach && whole.repetitions().length > 0 ? whole.repetitions() : [whole];
  return repetitions
    .map((one) => {
      // A condition on the same field is tested for each repetition.
      const own = withField(segment, number, one.raw, message);
      const within = scope.with([own, ...scope.segments]);
      const old = parts.reduce((outer, position) => outer.part(position), one);
      const value = holds(rule, within) ? newValue(rule, old, within, message) : old.raw;
      return value === old.raw
        ? one.raw
        : replacePart(one.raw, parts, [component, subcomponent], value);
    })
    .join(repetition);
}

export function rewrite(received: Message, rules: readonly Hl7Rule[]): Rewriting {
  const effects: RuleEffect[] = [];
  let { segments } = received;
  for (const [index, rule] of rules.entries()) {
    const note = (target: string, before = '', after = '') =>
      effects.push({ rule: index + 1, action: rule.action, target, before, after });
    if (rule.action === 'DropMessage') {
      if (!holds(rule, received.with(segments))) continue;
      note('');
      return { message: received, effects, droppedBy: index + 1 };
    }
    const { name, field = 0 } = rule.field ? parsePath(rule.field) : { name: rule.segment };
    segments = segments.flatMap((segment, at, all) => {
      if (segment.name !== name) return segment;
      const scope = scopeAt(received, all, at, rule);
      if (rule.action === 'DropSegment') {
        return holds(rule, scope) && note(segment.name, segment.raw) ? [] : segment;
      }
      const [before, after] = [
        segment.field(field).raw,
        changeField(rule, segment, scope, received),
      ];
      if (after === before) return segment;
      note(`${name}-${field}`, before, after);
      return withField(segment, field, after, received);
    });
  }
  const { syntax, encoding, warnings, fault } = received;
  const message =
    effects.length > 0 ? new Message(segments, syntax, encoding, warnings, fault) : received;
  return { message, effects };
}
