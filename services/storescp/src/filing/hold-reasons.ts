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
