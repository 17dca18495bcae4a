import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameReader, frame } from './framing.ts';

function read(chunks: (string | Buffer)[], limit = 1000) {
  const reader = new FrameReader(() => limit);
  const frames = chunks.flatMap((chunk) => [...reader.push(Buffer.from(chunk))]);
  return frames.map(({ bytes, fault }) => (fault ? `${fault}: ${bytes}` : String(bytes)));
}

test('frames are found wherever the stream is cut, also within a letter or the trailer', () => {
  const stream = Buffer.from('\vMSH|é山\r\x1c\r\0\0\v\vMSH|2\x1c\r\x1c\r\vMSH|3\x1c\r');
  for (let cut = 0; cut <= stream.length; cut++) {
    expect(read([stream.subarray(0, cut), stream.subarray(cut)])).toEqual([
      'MSH|é山\r',
      'MSH|2',
      'MSH|3',
    ]);
  }
});

test('any payloads come back from any chunks', () => {
  const payload = fc.string({ unit: 'grapheme', minLength: 1 });
  fc.assert(
    fc.property(fc.array(payload), fc.integer({ min: 1, max: 9 }), (payloads, size) => {
      const stream = Buffer.concat(payloads.map((text) => frame(Buffer.from(text))));
      const chunks = Array.from({ length: Math.ceil(stream.length / size) }, (_, index) =>
        stream.subarray(index * size, (index + 1) * size),
      );
      expect(read(chunks)).toEqual(payloads);
    }),
  );
});

test.each([
  [['\vMSH|1\x1c'], []],
  [['\vMSH|a\x1cb\x1c\r'], ['MSH|a\x1cb']],
  [
    ['\v12345', '678901', '23\x1c\r\vok\x1c\r'],
    ['oversized: 12345678901', 'ok'],
  ],
  [
    ['junk', 'more', '\vok\x1c\r'],
    ['unframed: junk', 'ok'],
  ],
  [
    ['\vMSH|', '\vMSH|2\x1c\r'],
    ['interrupted: MSH|', 'MSH|2'],
  ],
])('%j gives %j', (chunks, frames) => {
  expect(read(chunks, 10)).toEqual(frames);
});
