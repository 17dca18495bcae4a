import { formatLocation, type Location } from '../errors.ts';
import { splitOn } from './delimiters.ts';
import { type Syntax, unescapeText } from './escapes.ts';

const NULL = '""';

/** A field, one repetition of it, or one component. It is split and unescaped on demand. */
export class Field {
  private split: string[] | undefined;

  constructor(
    /** As it stands in the message. */
    readonly raw: string,
    readonly location: Location,
    private readonly syntax: Syntax,
  ) {}

  /** `PID-3` or `ORC-7.4`. */
  get name(): string {
    return formatLocation(this.location);
  }

  /** Nothing but delimiters and spaces: the sender says nothing about this value. */
  get isEmpty(): boolean {
    const { component, repetition, subcomponent } = this.syntax.delimiters;
    for (const character of this.raw) {
      const isDelimiter =
        character === component || character === repetition || character === subcomponent;
      if (!isDelimiter && character !== ' ') return false;
    }
    return true;
  }

  /** Nothing but `""`: the sender says that the value is to be deleted. */
  get isNull(): boolean {
    return this.raw.includes(NULL) && this.derive(this.raw.replaceAll(NULL, '')).isEmpty;
  }

  /** The repetitions that hold a value. */
  repetitions(): Field[] {
    return splitOn(this.raw, this.syntax.delimiters.repetition)
      .map((raw) => this.derive(raw))
      .filter((repetition) => !repetition.isEmpty && !repetition.isNull);
  }

  /** A component of the first repetition; of a component, a subcomponent. Counted from 1. */
  part(position: number): Field {
    const { segment, sequence, field, component } = this.location;
    const raw =
      this.raw === NULL || this.raw === '' ? this.raw : (this.parts()[position - 1] ?? '');
    const location = component
      ? { segment, sequence, field, component, subcomponent: position }
      : { segment, sequence, field, component: position };
    return new Field(raw, location, this.syntax);
  }

  /** The unescaped, trimmed first value of a part. Empty if absent or `""`. */
  get(position = 1): string {
    const part = this.parts()[position - 1];
    if (!part) return '';
    const value = (splitOn(part, this.syntax.delimiters.subcomponent)[0] ?? '').trim();
    return value === NULL ? '' : unescapeText(value, this.syntax);
  }

  /** The whole as free text, a line for each repetition. Unescaped `^` and `&` stay as text. */
  text(): string {
    if (this.isNull) return '';
    const lines = splitOn(this.raw, this.syntax.delimiters.repetition);
    return lines
      .map((line) => unescapeText(line, this.syntax))
      .join('\n')
      .trim();
  }

  private parts(): string[] {
    const { component, repetition, subcomponent } = this.syntax.delimiters;
    this.split ??= splitOn(
      splitOn(this.raw, repetition)[0] ?? '',
      this.location.component ? subcomponent : component,
    );
    return this.split;
  }

  private derive(raw: string): Field {
    return raw === this.raw ? this : new Field(raw, this.location, this.syntax);
  }
}
