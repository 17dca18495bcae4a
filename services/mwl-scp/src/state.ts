// What the worklist owns and copies, for `gantry republish` and `gantry reconcile`.

import { ANY_STATE, holdingIn, holdPatientCopy, type State, sql } from '@gantry/runtime';
import { eraser } from './erase.ts';
import { republishPerformed } from './mpps/performances.ts';
import { republishProgress } from './steps/order-progress.ts';

export function offerState(state: State): void {
  state.publishes('progress', republishProgress);
  state.publishes('performed-steps', republishPerformed);
  holdPatientCopy(state);
  state.erases(eraser);
  state.holds(
    'order',
    holdingIn(sql`SELECT id AS key, version::text AS state FROM orders WHERE NOT imported`),
  );
  // Progress that has been taken back is not published for an order that has ended.
  state.holds(
    'progress',
    holdingIn(sql`
      SELECT id AS key, CASE WHEN progress IS NULL THEN ${ANY_STATE} ELSE progress_version::text END AS state
      FROM orders WHERE progress_version > 0 AND NOT imported`),
  );
}
