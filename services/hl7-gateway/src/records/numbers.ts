import type { Field } from '@gantry/hl7';
import { resourceId } from '@gantry/runtime';
import type { AssignedNumber, Entry, Numbers } from './entry.ts';
import type { Records } from './records.ts';

/** The numbers by which an entry can be found. The others only tell entries apart. */
const indexed = ['placer', 'filler', 'study', 'other'] as const;

/** An EI value. */
export function numberIn(field: Field | undefined): AssignedNumber | undefined {
  const value = field?.get();
  return field && value ? { value, namespace: field.get(2) } : undefined;
}

export function plainNumber(value: string | undefined): AssignedNumber | undefined {
  return value ? { value, namespace: '' } : undefined;
}

/** Whether two numbers agree; undefined unless both are known. */
export function agree(a: AssignedNumber | undefined, b: AssignedNumber | undefined) {
  if (!a || !b) return undefined;
  return a.value === b.value && (a.namespace === b.namespace || !a.namespace || !b.namespace);
}

/** Neither the placer's nor the filler's number says that these are different things. */
export function areCompatible(a: Numbers, b: Numbers = {}): boolean {
  return agree(a.placer, b.placer) !== false && agree(a.filler, b.filler) !== false;
}

/** Finds orders or appointments by any of their numbers, as later messages may give only one. */
export class NumberIndex {
  readonly keys: string[];

  constructor(
    family: 'Order' | 'Appointment',
    readonly numbers: Numbers,
  ) {
    this.keys = indexed.flatMap((kind) => {
      const number = numbers[kind];
      return number ? [`Number/${resourceId(family, kind, number.value)}`] : [];
    });
  }

  /** Every entry that bears one of the numbers, whoever it belongs to. */
  async find(records: Records): Promise<Entry[]> {
    await records.load(this.keys);
    const refs = [...new Set(this.keys.flatMap((key) => records.peek(key)?.refs ?? []))];
    await records.load(refs);
    return refs.flatMap((key) => records.peek(key) ?? []);
  }

  /** The key for an entry that `find` did not yield. */
  newKey(type: string, records: Records): string {
    const taken = this.keys.map((key) => `${key} ${records.peek(key)?.refs?.length ?? 0}`);
    return `${type}/${resourceId(type, ...taken)}`;
  }

  /** Puts an entry, and makes it findable by these numbers too. */
  put(records: Records, entry: Entry): void {
    const given = Object.entries(this.numbers).filter(([, number]) => number);
    records.put({ ...entry, numbers: { ...entry.numbers, ...Object.fromEntries(given) } });
    for (const key of this.keys) {
      const refs = records.peek(key)?.refs ?? [];
      if (!refs.includes(entry.key)) records.put({ key, refs: [...refs, entry.key] });
    }
  }
}
