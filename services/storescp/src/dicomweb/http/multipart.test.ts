import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readMultipart } from '../../multipart/reader.ts';
import { writeMultipart } from './multipart-writer.ts';

async function bytesOf(source) {
  const chunks = [];
  for await (const chunk of source) chunks.push(chunk);
  return Buffer.concat(chunks);
}

async function* inChunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

async function read(bytes, boundary, size = 1024) {
  const parts = [];
  for await (const { headers, body } of readMultipart(
    inChunks(Buffer.from(bytes), size),
    boundary,
  )) {
    parts.push({ headers: Object.fromEntries(headers), body: await bytesOf(body) });
  }
  return parts;
}

describe('multipart/related', () => {
  it('returns the bodies that were written, however the bytes are split', async () => {
    const awkward = fc
      .array(fc.constantFrom('\r\n', '--', '\r', '\n', 'x', '\r\n--'))
      .map((pieces) => Buffer.from(pieces.join('')));
    const bodies = fc.array(fc.oneof(awkward, fc.uint8Array().map(Buffer.from)), { maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(bodies, fc.integer({ min: 1, max: 90 }), async (contents, size) => {
        const parts = contents.map((content) => ({ contentType: 'a/b', body: [content] }));
        const { contentType, body } = writeMultipart('a/b', parts);
        const found = await read(await bytesOf(body), contentType.split('boundary=')[1], size);
        expect(found.map((part) => part.body)).toEqual(contents);
      }),
    );
  });

  it('takes a preamble, padding, folded headers, a part without headers and an epilogue', async () => {
    const text =
      'preamble\r\n--b \r\nContent-Type: a/b;\r\n c=d\r\n\r\none\r\n--border\r\n--b\r\n\r\ntwo\r\n--b--bye';
    for (const size of [1, 2, 7, 1024]) {
      expect(await read(text, 'b', size)).toEqual([
        { headers: { 'content-type': 'a/b; c=d' }, body: Buffer.from('one\r\n--border') },
        { headers: {}, body: Buffer.from('two') },
      ]);
    }
  });

  it('skips what the consumer leaves of a part', async () => {
    const text = Buffer.from('--b\r\nA: 1\r\n\r\nlong body\r\n--b\r\nA: 2\r\n\r\nnext\r\n--b--');
    const seen = [];
    for await (const part of readMultipart(inChunks(text, 3), 'b'))
      seen.push(part.headers.get('a'));
    expect(seen).toEqual(['1', '2']);
  });

  it('never passes a cut body as whole', async () => {
    const text = '--b\r\nA: 1\r\n\r\nbody\r\n--b--';
    for (let length = 0; length < text.length; length++) {
      await expect(read(text.slice(0, length), 'b')).rejects.toThrow(/ends before/);
    }
  });

  it('names the limit on headers', async () => {
    await expect(read(`--b\r\nA: ${'x'.repeat(20_000)}`, 'b')).rejects.toThrow(/limit of 16384/);
  });
});
