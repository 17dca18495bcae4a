import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { validate } from '../validation/validate.ts';
import { Decimal, exactNumber } from './json.ts';
import { applyPatch } from './json-patch.ts';
import { parseJson, parseStored, writeJson } from './json-text.ts';
import { FhirError } from './outcome.ts';
import { parseXml } from './xml-reader.ts';
import { writeXml } from './xml-writer.ts';

const decimalText = fc.stringMatching(/^-?(0|[1-9]\d{0,20})(\.\d{1,20})?([eE][+-]?\d{1,2})?$/);
const fhirString = fc
  .string({
    unit: fc.oneof(
      fc.constantFrom(...'<>&"\'\t\r\n '),
      fc.string({ unit: 'grapheme', maxLength: 1 }),
    ),
  })
  .map((text) => `x${text}`);
const extras = fhirString.map((valueString) => ({ extension: [{ url: 'urn:x', valueString }] }));

/** The text with one stretch replaced. */
const damaged = (text: string) =>
  fc
    .tuple(fc.nat(text.length), fc.nat(4), fc.string({ maxLength: 3 }))
    .map(([at, length, insert]) => text.slice(0, at) + insert + text.slice(at + length));

describe('JSON', () => {
  it('is read and written as JSON.parse and JSON.stringify would', () => {
    fc.assert(
      fc.property(fc.jsonValue({ stringUnit: 'binary' }), fc.boolean(), (value, pretty) => {
        const text = JSON.stringify(value, null, pretty ? 2 : 0);
        expect(writeJson(parseJson(text), pretty)).toBe(text);
      }),
    );
  });

  it('keeps the text of every number', () => {
    fc.assert(
      fc.property(decimalText, (number) => {
        const text = `{"resourceType":"Basic","a":[${number}]}`;
        expect([writeJson(parseJson(text)), writeJson(parseStored(text))]).toEqual([text, text]);
      }),
    );
  });

  it('is refused just when JSON.parse refuses it', () => {
    const accepts = (parse, text) => {
      try {
        parse(text);
        return true;
      } catch (error) {
        expect(error).toBeInstanceOf(parse === parseJson ? FhirError : SyntaxError);
        return false;
      }
    };
    fc.assert(
      fc.property(damaged('{"first":[1.50,-2e3,true,null,{}],"second":"a\\n\\u00e9"}'), (text) => {
        expect(accepts(parseJson, text)).toBe(accepts(JSON.parse, text));
      }),
    );
  });

  it('names the place of a fault, and takes no name twice', () => {
    expect(() => parseJson('{\n  "a": 1,\n}')).toThrow('line 3, column 1');
    expect(() => parseJson('{"a":1,"a":2}')).toThrow('"a" appears twice');
  });

  it('treats __proto__ as any other unknown element', async () => {
    const resource = parseJson('{"resourceType":"Patient","__proto__":{"active":true}}');
    expect(resource.active).toBeUndefined();
    expect(await validate(resource)).toMatchObject([{ path: 'Patient.__proto__' }]);
  });
});

describe('XML', () => {
  // The forms of FHIR R5, 2.1.6.3 and 2.1.6.4.
  const xml =
    '<Patient xmlns="http://hl7.org/fhir"><id value="p"/>' +
    '<contained><Location><name value="A &amp; B"/></Location></contained>' +
    '<extension url="urn:x"><valueDecimal value="1.50"/></extension><active value="true"/>' +
    '<name id="n"><given value="ALPHA"/><given id="g"><extension url="urn:y">' +
    '<valueInteger64 value="7"/></extension></given></name>' +
    '<multipleBirthInteger value="2"/></Patient>';
  const json = {
    multipleBirthInteger: 2,
    resourceType: 'Patient',
    id: 'p',
    contained: [{ resourceType: 'Location', name: 'A & B' }],
    extension: [{ url: 'urn:x', valueDecimal: new Decimal('1.50') }],
    active: true,
    name: [
      {
        id: 'n',
        given: ['ALPHA', null],
        _given: [null, { id: 'g', extension: [{ url: 'urn:y', valueInteger64: '7' }] }],
      },
    ],
  };

  it('corresponds to JSON as the standard says, in the order of the definition', () => {
    expect(parseXml(xml)).toEqual(json);
    expect(writeXml(json)).toBe(`<?xml version="1.0" encoding="UTF-8"?>${xml}`);
  });

  it('carries any text and any decimal there and back', () => {
    const note = fc.record({ text: fhirString, _text: extras }, { requiredKeys: ['text'] });
    const resource = fc.record({
      resourceType: fc.constant('Observation'),
      valueQuantity: fc.record({ value: decimalText.map(exactNumber), id: fhirString }),
      note: fc.array(note, { minLength: 1, maxLength: 3 }),
    });
    fc.assert(
      fc.property(resource, fc.boolean(), (given, pretty) => {
        expect(parseXml(writeXml(given, pretty))).toEqual(given);
      }),
    );
  });

  it('reads prefixes, comments and a narrative whose namespace is declared outside it', () => {
    const text = `<f:Patient xmlns:f="http://hl7.org/fhir" xmlns:h="http://www.w3.org/1999/xhtml">
      <!-- a comment --><f:text><h:div><h:b>1 &lt; 2</h:b></h:div></f:text></f:Patient>`;
    const div = '<div xmlns="http://www.w3.org/1999/xhtml"><b>1 &lt; 2</b></div>';
    expect(parseXml(text)).toEqual({ resourceType: 'Patient', text: { div } });
  });

  it.each([
    [`<!DOCTYPE Patient>${xml}`, 'DOCTYPE'],
    ['<Patient/>', 'namespace'],
    [xml.replace('<active value="true"/>', '$&$&'), 'Patient.active: may appear only once'],
    [xml.replace('<given value="ALPHA"/>', '<given>ALPHA</given>'), 'Patient.name[0].given[0]'],
    [xml.replace('<active', '<alive'), 'Patient.alive'],
  ])('is refused with its cause (case %#)', (text, cause) => {
    expect(() => parseXml(text)).toThrow(cause);
  });

  it('is refused or judged when damaged, and never breaks the reader or the validator', async () => {
    await fc.assert(
      fc.asyncProperty(damaged(xml), async (text) => {
        const outcome = await (async () => validate(parseXml(text)))().catch((error) => error);
        expect(Array.isArray(outcome) || outcome instanceof FhirError).toBe(true);
      }),
    );
  });
});

describe('JSON Patch', () => {
  const document = { a: [1, 2, 3], 'b/c': { '~': 4 } };
  it.each([
    [{ op: 'add', path: '/a/1', value: 9 }, { a: [1, 9, 2, 3] }],
    [{ op: 'add', path: '/a/-', value: [9] }, { a: [1, 2, 3, [9]] }],
    [{ op: 'remove', path: '/a/0' }, { a: [2, 3] }],
    [{ op: 'replace', path: '/b~1c/~0', value: 5 }, { 'b/c': { '~': 5 } }],
    [{ op: 'move', from: '/a/0', path: '/a/2' }, { a: [2, 3, 1] }],
    [{ op: 'copy', from: '/a', path: '/d' }, { d: [1, 2, 3] }],
    [{ op: 'test', path: '/b~1c', value: { '~': 4 } }, {}],
  ])('applies %j', (operation, changed) => {
    expect(applyPatch(document, [operation])).toEqual({ ...document, ...changed });
  });

  it.each([
    { op: 'add', path: '/a/4', value: 1 },
    { op: 'add', path: '/x/y', value: 1 },
    { op: 'replace', path: '/a/3', value: 1 },
    { op: 'remove', path: '/a/01' },
    { op: 'copy', from: '/constructor', path: '/x' },
    { op: 'move', from: '/a', path: '/a/0' },
  ])('refuses %j', (operation) => {
    expect(() => applyPatch(document, [operation])).toThrow(FhirError);
  });

  it('refuses to double a document again and again', () => {
    const doubling = Array(40).fill({ op: 'copy', from: '/a', path: '/a/-' });
    expect(() => applyPatch(document, doubling)).toThrow('may be copied');
  });
});
