import type { Group, Segment } from '@gantry/hl7';
import type { Observation, ObservationReferenceRange } from 'fhir/r5';
import type { Reading } from '../../reading/reading.ts';
import { resourceOf } from '../../records/entry.ts';
import type { Records } from '../../records/records.ts';
import { coded, concept, isWithdrawn, quantity } from '../../values/codes.ts';
import { lookUp, patched, saidList } from '../../values/patch.ts';
import { practitioner } from '../../values/people.ts';
import { notesOf } from '../requests/fields.ts';
import { isPieceOf, observedValue } from './values.ts';

/** One result: an OBX with its notes, or the run of OBX segments that make up one text. */
export interface Result {
  /** Tells it from the report's other results, in this message and in corrections. */
  identity: string;
  type: string;
  group: Group;
  segments: Segment[];
}

/** HL7 table 0085. */
const statuses: Record<string, Observation['status']> = {
  F: 'final',
  U: 'final',
  C: 'corrected',
  A: 'amended',
  P: 'preliminary',
  R: 'preliminary',
  S: 'preliminary',
  I: 'registered',
  O: 'registered',
  X: 'cancelled',
  N: 'cancelled',
  D: 'entered-in-error',
  W: 'entered-in-error',
};

/** The flags of HL7 table 0078 that FHIR spells the same. */
const interpretations = new Set('L H LL HH < > N A AA U D B W S R I POS NEG IND'.split(' '));

const identityOf = (obx: Segment) =>
  JSON.stringify([
    obx.field(3).get() || obx.field(3).get(2),
    obx.field(3).part(1).get(2),
    obx.field(4).raw,
  ]);

export function resultsOf(group: Group): Result[] {
  const { groups } = group.split((segment, current) => {
    if (segment.name !== 'OBX') return false;
    const previous = current?.[0];
    const continues = /^(TX|FT|ST|ED)$/.test(segment.field(2).get());
    if (!previous || !continues || identityOf(previous) !== identityOf(segment)) return true;
    const pieces = current.filter(({ name }) => name === 'OBX');
    return !isPieceOf(pieces, segment);
  });
  const seen = new Map<string, number>();
  return groups.map((result) => {
    const segments = result.all('OBX');
    const code = segments.slice(0, 1).map(identityOf).join();
    const occurrence = seen.get(code) ?? 0;
    seen.set(code, occurrence + 1);
    return {
      identity: `${code} ${occurrence}`,
      type: result.get('OBX-2'),
      group: result,
      segments,
    };
  });
}

function referenceRange(group: Group): ObservationReferenceRange[] | undefined {
  const text = group.field('OBX-7').text();
  if (!text) return undefined;
  const [, low = '', high = ''] = /^(-?[\d.]+) ?- ?(-?[\d.]+)$/.exec(text) ?? [];
  const units = group.field('OBX-6');
  return [{ low: quantity(low, units), high: quantity(high, units), text }];
}

/** A result replaces the earlier one as a whole, unless it only changes the status. */
export function observation(
  result: Result,
  base: Observation,
  old: Observation | undefined,
  reading: Reading,
) {
  const { group } = result;
  const standing = result.segments.filter((obx) => !isWithdrawn(obx));
  const segments = standing.length > 0 ? standing : result.segments;
  const status = lookUp(statuses, segments[0]?.field(11).get() ?? '') ?? base.status;
  if (old && segments.every((obx) => obx.field(5).isEmpty)) return { ...old, status };
  const code = concept(group.field('OBX-3'));
  return patched<Observation>(
    { ...base, ...observedValue(segments, reading) },
    {
      status,
      code,
      effectiveDateTime: reading.dateTime(group.field('OBX-14')),
      interpretation: saidList([group.field('OBX-8')], (flag) =>
        interpretations.has(flag.get())
          ? coded('v3-ObservationInterpretation', flag.get())
          : { text: flag.get(2) || flag.get() },
      ),
      referenceRange: referenceRange(group),
      performer: saidList([group.field('OBX-16')], practitioner),
      note: notesOf(group),
    },
  );
}

export async function withdrawObservation(records: Records, key: string): Promise<void> {
  const entry = await records.get(key);
  const resource = resourceOf(entry, 'Observation');
  if (entry && resource)
    records.put({ ...entry, resource: { ...resource, status: 'entered-in-error' } });
}
