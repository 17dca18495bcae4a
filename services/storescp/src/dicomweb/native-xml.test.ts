import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { toNativeXml } from './native-xml.ts';

describe('the Native DICOM Model', () => {
  it('keeps any value as text', () => {
    fc.assert(
      fc.property(fc.string(), (text) => {
        const xml = toNativeXml({ '00204000': { vr: 'LT', Value: [text] } });
        const [, content] = /<Value number="1">([^<>]*)<\/Value>/.exec(xml);
        expect(content).not.toMatch(/&(?!#\d+;)/);
        expect(content.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))).toBe(text);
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
});
