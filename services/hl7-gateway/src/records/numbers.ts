import type { Field } from '@gantry/hl7';
import { type AssignedNumber, compareNumbers, resourceId } from '@gantry/identity';
import type { Entry, Numbers } from './entry.ts';
import type { Records } from './records.ts';

/** An EI value. `sender` is the system within which it counts if it names no authority. */
export function numberIn(field: Field | undefined, sender?: string): AssignedNumber | undefined {
  const value = field?.get();
  if (!field || !value) return undefined;
  return { value, namespace: field.get(2), universalId: field.get(3) || undefined, sender };
}

export function plainNumber(value: string | undefined): AssignedNumber | undefined {
  return value ? { value, namespace: '' } : undefined;
}

/** What is known of each number stays, unless another takes its place. */
export function withNumbers(old: Numbers = {}, given: Numbers): Numbers {
  const numbers = { ...old };
  for (const kind of numberKinds) {
    const [known, number] = [old[kind], given[kind]];
    if (!number) continue;
    const isKnown = known && compareNumbers(known, number) !== 'differs';
    numbers[kind] = isKnown
      ? {
          ...known,
          namespace: known.namespace || number.namespace,
          universalId: known.universalId ?? number.universalId,
        }
      : number;
  }
  return numbers;
}

const numberKinds = [
  'placer',
  'filler',
  'accession',
  'study',
  'document',
  'procedure',
  'service',
  'other',
] as const;

/** The numbers by which an entry can be found. The others only tell entries apart. */
const indexed = ['placer', 'filler', 'study', 'other', 'document'] as const;

/** Finds orders with their reports, or appointments, by any one of their numbers. */
export class NumberIndex {
  /** Those that the message's numbers are filed under. */
  private readonly own: string[];
  /** All that `find` reads: an accession number may come in place of an order number. */
  readonly keys: string[];

  constructor(
    private readonly family: 'Order' | 'Appointment',
    readonly numbers: Numbers,
  ) {
    const { accession, placer, filler } = numbers;
    const named = indexed.flatMap((kind) => this.keysOf(kind, [numbers[kind]]));
    this.own = [...new Set([...named, ...this.keysOf('other', [accession])])];
    const asAccession = family === 'Order' ? this.keysOf('other', [placer, filler]) : [];
    this.keys = [...this.own, ...asAccession];
  }

  /** Accession numbers are filed with the other numbers that stand in for an order's. */
  keysOf(
    kind: (typeof indexed)[number],
    numbers: readonly ({ value: string } | undefined)[],
  ): string[] {
    return numbers.flatMap((one) =>
      one?.value ? [`Number/${resourceId(this.family, kind, one.value)}`] : [],
    );
  }

  /** Every entry that bears one of the numbers, whoever it belongs to. */
  async find(records: Records, further: readonly string[] = []): Promise<Entry[]> {
    const keys = [...this.keys, ...further];
    await records.load(keys);
    const refs = [...new Set(keys.flatMap((key) => records.peek(key)?.refs ?? []))];
    await records.load(refs);
    return refs.flatMap((key) => records.peek(key) ?? []);
  }

  /** The key for an entry that `find` did not yield. The lists only grow, so it is a new one. */
  newKey(type: string, records: Records): string {
    const { placer, filler, accession } = this.numbers;
    const left = placer || filler ? this.keysOf('other', [accession]) : [];
    const taken = this.own
      .filter((key) => !left.includes(key))
      .map((key) => `${key} ${records.peek(key)?.refs?.length ?? 0}`);
    return `${type}/${resourceId(type, ...taken)}`;
  }

  /** Puts an entry, and makes it findable by these numbers too. */
  async put(records: Records, entry: Entry, further: readonly string[] = []): Promise<void> {
    records.put({ ...entry, numbers: withNumbers(entry.numbers, this.numbers) });
    await records.addReferences([...this.own, ...further], entry.key);
  }
}
