export const JobKinds = {
  /** Turns the new versions of watched types into the Subscriptions' events. */
  MatchChanges: 'match-changes',
  /** Its subject is the id of a Subscription. */
  Notify: 'notify',
  /** Writes the files of the export that is its subject, and removes them when they expire. */
  Export: 'export',
} as const;
