import type { Group } from '@gantry/hl7';
import type { Reading } from '../feed/reading.ts';
import { decimal } from '../values/codes.ts';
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

/** The weight and height among an order's observations. */
export function readMeasurements(group: Group, reading: Reading): Attributes {
  const attributes: Record<string, Sourced> = {};
  for (const obx of group.all('OBX')) {
    const code = obx.field(3);
    const kind = measurements.find(
      ({ loinc, name }) => loinc.some((one) => one === code.get()) || name.test(code.get(2)),
    );
    if (!kind || obx.field(5).isEmpty) continue;
    const value = decimal(obx.field(5).get());
    const factor = lookUp<number>(kind.factors, obx.field(6).get());
    if (obx.field(5).isNull) {
      attributes[kind.keyword] = { value: '', source: 'OBX-5' };
    } else if (value === undefined || factor === undefined || value <= 0 || value > 1e6) {
      reading.warn(`OBX-5 and OBX-6 give no number and known unit for ${kind.keyword}; ignored`);
    } else {
      attributes[kind.keyword] = {
        value: String(Number((value * factor).toFixed(3))),
        source: 'OBX-5',
      };
    }
  }
  return attributes;
}
