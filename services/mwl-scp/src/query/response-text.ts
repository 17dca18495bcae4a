import {
  characterSetOf,
  convertCharacterSet,
  type DataSet,
  DEFAULT_CHARACTER_SET,
  hasUnmappableText,
  Tag,
  UTF8,
} from '@gantry/dicom';

const LATIN_1 = 'ISO_IR 100';

/**
 * Encodes a response in the device's configured character set, with a stand-in for each letter
 * that it lacks. Without one, nothing is lost: the first set that holds the text is taken, of the
 * query's own, Latin-1 and UTF-8. Plain ASCII is declared only if the query has the attribute.
 */
export function encodeText(response: DataSet, identifier: DataSet, configured?: string): void {
  const asked = identifier.has(Tag.SpecificCharacterSet);
  if (configured !== undefined) convertCharacterSet(response, configured);
  else if (asked || hasUnmappableText(response, DEFAULT_CHARACTER_SET)) {
    const candidates = [identifier.text(Tag.SpecificCharacterSet), LATIN_1].map(characterSetOf);
    const fitting = candidates.find(
      (set) => set.term !== '' && set.known && !hasUnmappableText(response, set),
    );
    convertCharacterSet(response, (fitting ?? UTF8).term);
  }
}
