import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatAck, formatSegment, Hl7Error, parseMessage, splitBatch } from '../index.ts';

const MSH = 'MSH|^~\\&|A|B|C|D|20260301||ORU^R01|1|P|2.5';
const names = (text: string) => parseMessage(text).segments.map(({ name }) => name);

describe('segments', () => {
  test.each(['\r', '\r\n', '\n', '\n\n', '\r\r\n'])('may end in %j', (end) => {
    expect(names([MSH, 'PID|||1', 'ZVN|x', ''].join(end))).toEqual(['MSH', 'PID', 'ZVN']);
  });

  test('that end in LF may have a last CR', () => {
    expect(names(`${MSH}\nPID|||1\r`)).toEqual(['MSH', 'PID']);
  });

  test.each(['\r', '\n'])('keep a raw LF in report text where they end in %j', (end) => {
    const message = parseMessage([MSH, 'OBX|1|TX|||One\n\nEND\nTwo||||||F', 'NTE|1'].join(end));
    expect([message.get('OBX-5'), message.get('OBX-11'), message.fault]).toEqual([
      'One\n\nEND\nTwo',
      'F',
      undefined,
    ]);
  });

  test('that are torn are a fault, not a misreading', () => {
    expect(parseMessage(`${MSH}\rPID|||1||TEST^A\rLPHA||19800101`).fault?.message).toMatch(
      /Line 3, after PID, is not a segment/,
    );
  });

  test('may be continued by ADD, wherever they are cut', () => {
    const whole = 'OBX|1|TX|IMP^Impression||Pneumothorax is not seen\\T\\ so.||||||F';
    fc.assert(
      fc.property(
        fc.uniqueArray(fc.integer({ min: 5, max: whole.length - 1 }), { maxLength: 4 }),
        (cuts) => {
          const ends = [...cuts.sort((a, b) => a - b), whole.length];
          const pieces = ends.map((end, at) => whole.slice(ends[at - 1] ?? 0, end));
          const { segments, fault } = parseMessage(`${MSH}\r${pieces.join('\rADD|')}\rNTE|1`);
          expect([segments.slice(1).map(({ raw }) => raw), fault]).toEqual([
            [whole, 'NTE|1'],
            undefined,
          ]);
        },
      ),
    );
  });

  test.each([`${MSH}\rPID|1\rADD`, `${MSH}\rOBX|1\rDSC|W4`, `${MSH}||W4\rADD|rest`])(
    'that go on in another message are a fault: %j',
    (text) => {
      expect(parseMessage(text).fault).toBeInstanceOf(Hl7Error);
    },
  );

  test('of a Windows file may end in a lone LF here and there', () => {
    expect(names(`${MSH}\r\nOBX|1|TX|||a\nb\nZDS|1.2`)).toEqual(['MSH', 'OBX', 'ZDS']);
  });

  test('may mix endings, but within a text a lone LF never starts one', () => {
    const message = parseMessage(`${MSH}\rPID|||1\nOBR|1|Has\nCHF|x\r\nNTE|||a\nPID|||2`);
    expect(message.segments.map(({ name }) => name)).toEqual(['MSH', 'PID', 'OBR', 'NTE']);
    expect([message.get('OBR-2'), message.warnings.length]).toEqual(['Has\nCHF', 1]);
  });
});

describe('values', () => {
  test.each([
    ['MSH|@~\\&|A\rPID|||1@@@X&1.2~2||A^B@C\\S\\', 'A^B', 'C@'],
    ['MSH|^~\\&#|A\rPID|||1^^^X&1.2~2||A#B^C\\P\\', 'A#B', 'C#'],
    ['MSH!*+?$!A\rPID!!!1***X$1.2+2!!A|B*C?F?', 'A|B', 'C!'],
  ])('are split by the delimiters of %j', (text, family, given) => {
    const message = parseMessage(text);
    const values = ['MSH-3', 'PID-3.4.2', 'PID-5.1', 'PID-5.2'].map((path) => message.get(path));
    expect(values).toEqual(['A', '1.2', family, given]);
    expect(
      message
        .field('PID-3')
        .repetitions()
        .map((id) => id.get()),
    ).toEqual(['1', '2']);
  });

  test.each([
    ['A\\T\\B\\F\\\\R\\', 'A&B|~'],
    ['\\E\\T\\E\\', '\\T\\'],
    ['\\XC3\\\\XA9\\t\\XC3A9\\', 'été'],
    ['OPERA\\XC7\\\\XC3\\O', 'OPERAÇÃO'],
    ['L4\\5', 'L4\\5'],
    ['L4\\5 \\T\\ S1', 'L4\\5 & S1'],
    ['\\Zlocal\\', '\\Zlocal\\'],
    ['\\H\\a\\N\\\\.br\\b', 'a\nb'],
  ])('%s reads as %j', (raw, text) => {
    expect(parseMessage(`${MSH}\rNTE|||${raw}`).get('NTE-3')).toBe(text);
  });

  test('any text survives writing and reading, in any delimiters', () => {
    const unit = fc.oneof(
      fc.constantFrom(...'|^~\\&#"\r\n\v\x1cXET'),
      fc.string({ unit: 'grapheme', maxLength: 1 }),
    );
    const text = fc
      .string({ unit })
      .filter((value) => value === value.trim() && !value.includes('\0'));
    const marks = fc.shuffledSubarray([...'|^~\\&#@!'], { minLength: 5, maxLength: 6 });
    fc.assert(
      fc.property(marks, text, text, text, (chosen, a, b, c) => {
        const { delimiters } = parseMessage(`MSH${chosen.join('')}${chosen[0]}`);
        const written =
          formatSegment('MSH', { 3: 'x' }, delimiters) +
          formatSegment('ZZZ', { 2: [a, [b, c]], 3: 'x' }, delimiters);
        const message = parseMessage(Buffer.from(written));
        expect(['ZZZ-2.1', 'ZZZ-2.2.1', 'ZZZ-2.2.2'].map((path) => message.get(path))).toEqual([
          a,
          b,
          c,
        ]);
      }),
    );
  });

  test('damaged bytes give a message that can be answered, or an Hl7Error', () => {
    const sound = Buffer.from(`${MSH}||||||8859/1\rPID|||1^^^X||A\\T\\B\r`);
    const edits = fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), { maxLength: 6 });
    fc.assert(
      fc.property(edits, (changes) => {
        const bytes = Buffer.from(sound);
        for (const [offset, byte] of changes) bytes[offset] = byte;
        let ack: string;
        try {
          ack = formatAck(parseMessage(bytes), { code: 'AA' });
        } catch (error) {
          return void expect(error).toBeInstanceOf(Hl7Error);
        }
        expect(parseMessage(ack).get('MSA-1')).toBe('AA');
        expect(ack).not.toContain('\x1c');
      }),
      { numRuns: 1000 },
    );
  });
});

describe('character sets', () => {
  const read = (declared: string, hex: string, options = {}) => {
    const bytes = Buffer.concat([
      Buffer.from(`${MSH}||||||${declared}\rPID|||1||`),
      Buffer.from(hex, 'hex'),
      Buffer.from('||X'),
    ]);
    const message = parseMessage(bytes, options);
    expect(message.get('PID-7')).toBe('X');
    return [message.get('PID-5'), message.warnings.length];
  };

  test.each([
    ['UNICODE UTF-8', 'c3a9', {}, 'é', 0],
    ['', 'c3a9', {}, 'é', 0],
    ['', '8a92e9', {}, 'Š’é', 1],
    ['8859/1', '8ae9', {}, 'Šé', 0],
    ['8859/2', 'a3', {}, 'Ł', 0],
    ['8859/1', 'c3a9', {}, 'é', 1],
    ['UNICODE UTF-8', 'e9', {}, 'é', 1],
    ['UNICODE UTF-8', 'c3a9ff', {}, 'é\ufffd', 1],
    ['', 'd2', { characterSet: 'Windows-1251' }, 'Т', 0],
    ['8859/1', 'd2', { characterSet: 'Windows-1251' }, 'Ò', 0],
    // The second bytes of these letters are | and \ and ^.
    ['', '837c955c', { characterSet: 'Shift_JIS' }, 'ポ表', 0],
    ['GB 18030-2000', '817c', {}, '亅', 0],
    ['~ISO IR87', '1b2442255e1b2842', {}, 'マ', 0],
  ])('MSH-18 "%s" with the bytes %s and %j', (declared, hex, options, text, warnings) => {
    expect(read(declared, hex, options)).toEqual([text, warnings]);
  });

  test.each(['utf8', 'utf16le'])('a byte-order mark of %s outweighs MSH-18', (encoding) => {
    const [bytes] = splitBatch(
      Buffer.from(`\ufeff${MSH}||||||8859/2\r\nPID|||1||Łé\r\n`, encoding),
    ).messages;
    expect(parseMessage(bytes).get('PID-5')).toBe('Łé');
  });
});

test('a batch, or a capture with its MLLP markers, is split into its messages', () => {
  const one = `${MSH}\rNTE|||MSH|^~\\&|`;
  const split = (text: string) => splitBatch(Buffer.from(text));
  expect(split(`FHS|^~\\&|\rBHS|^~\\&|\r${one}\r${one}\rBTS|2\rFTS|1\r`)).toMatchObject({
    messages: [Buffer.from(one), Buffer.from(one)],
    headers: [{}, {}],
    declaredCount: 2,
  });
  expect(split(`\v${one}\r\x1c\r\v${one}\x1c\r`).messages.map(String)).toEqual([one, one]);
});
