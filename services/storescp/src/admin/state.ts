// What the archive owns and copies, for `gantry republish` and `gantry reconcile`.

import { holdPatientCopy, type ServiceContext } from '@gantry/runtime';
import { republishSeries, republishWithdrawals } from '../announce/series.ts';
import { heldStudies } from '../index/announcements.ts';
import { heldConsents } from '../index/consents.ts';
import { heldOrders } from '../index/orders.ts';

export function offerState(context: ServiceContext): void {
  const { state } = context;
  state.publishes('withdrawals', republishWithdrawals);
  state.publishes('series', republishSeries(context));
  holdPatientCopy(state);
  state.holds('order', heldOrders);
  state.holds('study', heldStudies);
  state.holds('consent', heldConsents);
}
