import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { BlobNotFoundError, type BlobStore } from '../blobs/blob-store.ts';

async function keys(store: BlobStore, prefix: string) {
  const found = [];
  for await (const entry of store.list(prefix)) found.push(entry.key);
  return found.sort();
}

/** What every blob store must do. */
export function blobStoreContract(open: () => BlobStore) {
  test.each([0, 1000, 8 * 2 ** 20, 17 * 2 ** 20 + 1])('%i bytes come back equal', async (size) => {
    const bytes = randomBytes(size);
    const chunks = function* () {
      for (let at = 0; at < size; at += 65_536) yield bytes.subarray(at, at + 65_536);
    };
    const stored = await open().stage(() => `sizes/${size}`, chunks());
    await stored.durable;
    expect(stored).toMatchObject({ key: `sizes/${size}`, size });
    expect((await buffer(await open().read(stored.key))).equals(bytes)).toBe(true);
    expect(await open().stat(stored.key)).toMatchObject({ size });
  });

  test('a range ends before its end offset', async () => {
    await open().put('range', Buffer.from('0123456789'));
    const ranges = [
      { start: 2, end: 5 },
      { start: 7 },
      { start: 4, end: 4 },
      { start: 8, end: 99 },
    ];
    for (const [index, expected] of ['234', '789', '', '89'].entries()) {
      expect(String(await open().readBytes('range', ranges[index]))).toBe(expected);
      expect(String(await buffer(await open().read('range', ranges[index])))).toBe(expected);
    }
  });

  test.each([1, 9 * 2 ** 20])(
    'a source that fails after %i bytes changes nothing',
    async (size) => {
      await open().put('failing/old', Buffer.from('old'));
      async function* failing() {
        yield Buffer.alloc(size);
        throw new Error('cut off');
      }
      await expect(open().put('failing/old', failing())).rejects.toThrow('cut off');
      await expect(open().put('failing/new', failing())).rejects.toThrow('cut off');
      expect(await keys(open(), 'failing/')).toEqual(['failing/old']);
      expect(String(await open().readBytes('failing/old'))).toBe('old');
      expect(await open().reclaim(0)).toBe(0);
    },
  );

  test('listing goes by prefix, and what is deleted is not found', async () => {
    for (const key of ['l/a/1', 'l/a/2', 'l/ab', 'l/b']) await open().put(key, Buffer.from(key));
    expect(await keys(open(), 'l/a')).toEqual(['l/a/1', 'l/a/2', 'l/ab']);
    await open().delete('l/b');
    await open().delete('l/b');
    expect(await open().stat('l/b')).toBeUndefined();
    await expect(open().read('l/b')).rejects.toBeInstanceOf(BlobNotFoundError);
  });

  test.each(['../x', '/x', 'a/../x', '.incoming/x', ''])('"%s" is no key', async (key) => {
    await expect(open().put(key, Buffer.from('x'))).rejects.toThrow('is not a blob key');
    await expect(open().read(key)).rejects.toThrow('is not a blob key');
  });
}
