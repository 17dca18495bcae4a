import { segments } from '../generated/segments.ts';

export interface SegmentDefinition {
  name: string;
  /** Name and data type, from field 1 on. */
  fields: readonly (readonly [name: string, dataType: string])[];
}

const localSegments: Record<string, SegmentDefinition> = {
  ZDS: { name: 'DICOM Study', fields: [['Study Instance UID', 'RP']] },
  ZTC: {
    name: 'W3C Trace Context',
    fields: [
      ['traceparent', 'ST'],
      ['tracestate', 'ST'],
    ],
  },
};

/** Undefined for a vendor's segment. */
export function segmentDefinition(name: string): SegmentDefinition | undefined {
  return localSegments[name] ?? segments[name];
}
