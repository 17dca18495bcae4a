export const holdReasons = [
  'patient-conflict',
  'study-conflict',
  'order-conflict',
  'incorrect-worklist-entry',
  'differing-duplicate',
  'replaced',
] as const;

/** Why an image is in quarantine. The detail names no patient. */
export interface Hold {
  reason: (typeof holdReasons)[number];
  detail: string;
}

/** Why a change keeps an image out of sight. It lies in the quarantine's table, but is no case. */
export const hidings = {
  rejected: { reason: 'rejected', detail: 'The image has been rejected' },
  note: { reason: 'rejection-note', detail: 'A rejection note is kept, but not shown' },
  deleted: { reason: 'deleted', detail: 'The image is in the bin' },
  changing: { reason: 'changing', detail: 'The image is being filed again' },
} as const;

export type Hiding = (typeof hidings)[keyof typeof hidings];

export const isHiding = (hold: { reason: string }): hold is Hiding =>
  Object.values(hidings).some(({ reason }) => reason === hold.reason);

export const outsideBin = <Image extends { reason: string }>(images: readonly Image[]) =>
  images.filter(({ reason }) => reason !== hidings.deleted.reason);

export interface FormerHold extends Hold {
  dismissed: boolean;
}
