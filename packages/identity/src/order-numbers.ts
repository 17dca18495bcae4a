/** A number that a placer or a filler gave. It is stored as JSON. */
export interface AssignedNumber {
  value: string;
  /** Its authority's local name; empty if the message gave none. */
  namespace: string;
  universalId?: string | undefined;
  /** Who sent it. A number with no authority counts only within its sender. */
  sender?: string | undefined;
}

/** `coincides`: the values are equal, but two systems may each have counted that far. */
export type NumberMatch = 'same' | 'coincides' | 'differs' | 'unknown';

export function compareNumbers(
  a: AssignedNumber | undefined,
  b: AssignedNumber | undefined,
): NumberMatch {
  if (!a || !b) return 'unknown';
  if (a.value !== b.value) return 'differs';
  for (const authority of ['universalId', 'namespace'] as const) {
    if (a[authority] && b[authority]) return a[authority] === b[authority] ? 'same' : 'differs';
  }
  return a.sender === b.sender || a.sender === undefined || b.sender === undefined
    ? 'same'
    : 'coincides';
}

/** Against the closest of several, as an order with several steps has several accession numbers. */
export function compareWithAny(
  given: AssignedNumber | undefined,
  known: readonly AssignedNumber[],
): NumberMatch {
  const matches = known.map((number) => compareNumbers(given, number));
  return (
    (['same', 'coincides', 'differs'] as const).find((one) => matches.includes(one)) ?? 'unknown'
  );
}

/** The verdict of all the numbers of two things: one that differs outweighs any that are equal. */
export function overallMatch(matches: readonly NumberMatch[]): NumberMatch {
  if (matches.includes('differs')) return 'differs';
  const coincidences = matches.filter((match) => match === 'coincides').length;
  if (matches.includes('same') || coincidences > 1) return 'same';
  return coincidences > 0 ? 'coincides' : 'unknown';
}
