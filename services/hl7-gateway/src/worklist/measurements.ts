import type { Field, Group, Segment } from '@gantry/hl7';
import type { Reading } from '../reading/reading.ts';
import { decimal, isWithdrawn } from '../values/codes.ts';
import { lookUp } from '../values/patch.ts';
import type { Attributes, Sourced } from './attributes.ts';

/** DICOM has kilograms and metres. */
const measurements = [
  {
    keyword: 'PatientWeight',
    loinc: ['29463-7', '3141-9'],
    name: /^(body )?weight$/i,
    factors: { KG: 1, G: 0.001, LB: 0.45359237, LBS: 0.45359237, '[LB_AV]': 0.45359237 },
  },
  {
    keyword: 'PatientSize',
    loinc: ['8302-2', '3137-7'],
    name: /^(body )?height$/i,
    factors: { M: 1, CM: 0.01, IN: 0.0254, '[IN_I]': 0.0254 },
  },
] as const;

/** OBX-11, HL7 table 0085. */
const NOT_OBTAINED = 'X';

/** A LOINC code says what was measured, whatever name stands beside it. */
function kindOf(code: Field) {
  const isLoinc = (position: number) => /^\d{3,6}-\d$/.test(code.get(position));
  const loinc = [1, 4].filter(isLoinc).map((position) => code.get(position));
  return measurements.find((kind) =>
    loinc.length > 0 ? kind.loinc.some((one) => loinc.includes(one)) : kind.name.test(code.get(2)),
  );
}

/** Empty for a value that cannot be converted: doses are computed from it, so none is safer. */
function converted(obx: Segment, kind: (typeof measurements)[number], reading: Reading): string {
  const value = decimal(obx.field(5).get());
  const factor = lookUp<number>(kind.factors, obx.field(6).get());
  if (value !== undefined && factor !== undefined && value > 0 && value <= 1e6) {
    return String(Number((value * factor).toFixed(3)));
  }
  if (!obx.field(5).isNull) {
    reading.warn(`OBX-5 and OBX-6 give no number and known unit, so ${kind.keyword} is empty`);
  }
  return '';
}

/** The latest weight and height among the observations, as changes to the `stored` ones. */
export function readMeasurements(group: Group, reading: Reading, stored: Attributes): Attributes {
  const attributes: Record<string, Sourced> = {};
  const withdrawn: Record<string, Sourced> = {};
  for (const obx of group.all('OBX')) {
    const kind = kindOf(obx.field(3));
    if (!kind) continue;
    const { keyword } = kind;
    if (isWithdrawn(obx)) {
      const old = stored[keyword];
      const isIt = obx.field(5).isEmpty || old?.value === converted(obx, kind, reading);
      if (old && isIt) withdrawn[keyword] = { ...old, value: '' };
    } else if (!obx.field(5).isEmpty && obx.field(11).get() !== NOT_OBTAINED) {
      const time = reading.time(obx.field(14));
      const at = time && Date.parse(reading.clock.instant(time));
      if (at !== undefined && at < (attributes[keyword]?.at ?? -Infinity)) continue;
      const value = converted(obx, kind, reading);
      attributes[keyword] = {
        value,
        source: 'OBX-5',
        at: at ?? Math.max(reading.occurredAt, stored[keyword]?.at ?? 0),
      };
    }
  }
  // What a withdrawal leaves counts, though it was measured earlier.
  for (const [keyword, gone] of Object.entries(withdrawn)) {
    attributes[keyword] = { ...gone, value: attributes[keyword]?.value ?? '' };
  }
  return attributes;
}
