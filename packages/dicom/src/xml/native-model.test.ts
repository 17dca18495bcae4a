import { xmlElement } from '@gantry/xml';
import fc from 'fast-check';
import { SaxesParser } from 'saxes';
import { expect, it } from 'vitest';
import { toNativeXml } from './native-model.ts';

const texts = fc.string({ unit: fc.constantFrom(...'a <>&"\'\t\n\r]é𠮷') });

it('writes text and attributes that an XML parser reads back unchanged', () => {
  fc.assert(
    fc.property(texts, (text) => {
      const read = { value: '', attribute: undefined };
      let inValue = false;
      const parser = new SaxesParser();
      parser.on('opentag', ({ name, attributes }) => {
        inValue = name === 'Value';
        read.attribute ??= attributes.text;
      });
      parser.on('text', (found) => Object.assign(read, inValue && { value: found }));
      parser.on('closetag', () => {
        inValue = false;
      });
      parser.write(toNativeXml({ '00204000': { vr: 'LT', Value: [text] } })).close();
      parser.write(xmlElement('a', { text })).close();
      expect(read).toEqual({ value: text, attribute: text });
    }),
  );
});

it('names a private element by its creator, and links to bulk data (PS3.19 A.1.5)', () => {
  const item = {
    '00090011': { vr: 'LO', Value: ['MAKER'] },
    '00091102': { vr: 'OB', BulkDataURI: 'http://a/b' },
  };
  expect(toNativeXml({ '00081140': { vr: 'SQ', Value: [item] } })).toContain(
    '<DicomAttribute tag="00090002" privateCreator="MAKER" vr="OB"><BulkData uri="http://a/b"/></DicomAttribute>\n</Item>',
  );
});
