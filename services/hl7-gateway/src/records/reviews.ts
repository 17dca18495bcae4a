import { type Identity, patientResourceId, resourceId } from '@gantry/identity';
import type { Review } from './entry.ts';
import type { Records } from './records.ts';

/** The owner of every review that still waits. */
export const OPEN_REVIEWS = 'open reviews';

export const reviewKey = (kind: Review['kind'], other: Identity) =>
  `Review/${resourceId('Review', kind, patientResourceId(other))}`;

export async function openReview(records: Records, review: Review): Promise<void> {
  const key = reviewKey(review.kind, review.other);
  const earlier = await records.get(key);
  const waiting = earlier?.owner ? (earlier.review?.records ?? []) : [];
  const listed = review.records && [...new Set([...waiting, ...review.records])];
  records.put({ key, owner: OPEN_REVIEWS, review: { ...review, records: listed } });
}

export async function closeReview(records: Records, key: string): Promise<void> {
  const entry = await records.get(key);
  if (entry) records.put({ ...entry, owner: undefined });
}
