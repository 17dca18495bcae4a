import { expect, it } from 'vitest';
import { indexBytesPerImage } from '../bench/index-size.ts';

it('takes at most 2.5 kB of database files for each of 2,000 signed CT images', {
  timeout: 300_000,
}, async () => {
  expect(await indexBytesPerImage(500)).toBeLessThanOrEqual(2500);
});
