import { identityOf, isSetAside, NO_DEMOGRAPHICS } from '@gantry/identity';
import { HttpError, type ServiceContext, type Transaction } from '@gantry/runtime';
import { loadCharts } from '../correct/charts.ts';
import type { Said } from '../filing/claim.ts';
import type { Claimant, Reassignment, Ruling } from '../filing/ruling.ts';
import { holderOf, reassignedTo, releasedTo, studyFor } from '../filing/ruling.ts';
import { noteMatchedOrder, ordersOf } from '../index/orders.ts';
import { lockStudy } from '../index/studies.ts';
import type { OrderQuestion, WorklistClient } from '../worklist/client.ts';

async function rule(
  { site }: ServiceContext,
  transaction: Transaction,
  said: Said,
  target?: Reassignment,
) {
  const uid = target?.studyInstanceUid ?? said.studyInstanceUid;
  const study = await lockStudy(transaction, uid);
  const all = await ordersOf(transaction, uid, [target?.accessionNumber ?? said.accessionNumber]);
  const byUid = all.filter((order) => order.studyInstanceUid === uid);
  const orders = byUid.length > 0 ? byUid : all.filter(({ cancelled }) => !cancelled);
  const named = [
    said.patient,
    said.standIn,
    target?.patient,
    study?.patient,
    ...orders.map(({ patient }) => patient),
  ];
  const { charts, patients } = await loadCharts(
    transaction,
    site.current,
    named.flatMap((one) => one ?? []),
  );
  const claimants: Claimant[] = study
    ? [
        {
          accessionNumber: study.accessionNumber,
          person: holderOf(charts, study.patient),
          byUid: true,
        },
      ]
    : orders.map((order) => ({
        ...order,
        person: charts.of(order.patient),
        byUid: byUid.length > 0,
      }));
  const to = target ? reassignedTo(charts, patients, target) : releasedTo(charts, said, claimants);
  if (isSetAside(to)) throw new HttpError(409, "the ID is a stand-in's: settle its review first");
  // It names the identity that was meant, so that it holds if a merge is undone.
  const identity = charts.aliasOf(to, target?.patient ?? said.patient) ?? identityOf(to.identity);
  const record = patients.recordOf(to, identity);
  const demographics = record?.survivor ? record.demographics : charts.shown(to);
  return {
    patient: { ...identity, ...NO_DEMOGRAPHICS, ...demographics },
    reassigned: Boolean(target),
    ...studyFor(said, to, claimants, target),
  };
}

export async function askWorklist(worklist: WorklistClient, question: OrderQuestion) {
  const answer = await worklist.ask(question);
  if (answer !== 'unreachable') return answer;
  throw new HttpError(503, 'the worklist does not answer, so the order cannot be checked');
}

/** Where images go: to the patient whom they name, or to the one whom `target` does. */
export async function makeRuling(
  context: ServiceContext,
  worklist: WorklistClient,
  said: Said,
  target?: Reassignment,
): Promise<Ruling> {
  const learnOrder = async ({
    studyInstanceUid = said.studyInstanceUid,
    accessionNumber = said.accessionNumber,
    patient,
  }: Reassignment) => {
    const order = await askWorklist(worklist, { studyInstanceUid, accessionNumber, patient });
    if (order !== 'unscheduled') await noteMatchedOrder(context.database, order);
  };
  await learnOrder(target ?? said);
  const ruling = await context.database.transaction((transaction) =>
    rule(context, transaction, said, target),
  );
  await learnOrder(ruling);
  return { ...ruling, at: new Date().toISOString() };
}
