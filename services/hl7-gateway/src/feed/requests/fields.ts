// What the ORC and OBR of an order and of a result both say.

import type { Group } from '@gantry/hl7';
import type { Identifier } from 'fhir/r5';
import type { Reading } from '../../reading/reading.ts';
import { entityIdentifier } from '../../values/identifiers.ts';
import { said } from '../../values/patch.ts';
import { orderField } from '../../worklist/order-rules.ts';

export function orderIdentifiers(group: Group, reading: Reading): Identifier[] {
  return [
    ...entityIdentifier(
      orderField('PlacerOrderNumberImagingServiceRequest', group, reading),
      'PLAC',
    ),
    ...entityIdentifier(
      orderField('FillerOrderNumberImagingServiceRequest', group, reading),
      'FILL',
    ),
  ];
}

export function notesOf(group: Group) {
  const lines = group.all('NTE').map((segment) => segment.field(3));
  const text = lines
    .map((line) => line.text())
    .join('\n')
    .trim();
  return text ? [{ text }] : said<never>(lines[0], () => undefined);
}
