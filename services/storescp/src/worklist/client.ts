import type { Identity } from '@gantry/identity';
import { type MatchedOrder, WorklistServiceService } from '@gantry/proto';
import type { ServiceContext } from '@gantry/runtime';

export type OrderAnswer = MatchedOrder | 'unscheduled' | 'unreachable';

export interface OrderQuestion {
  studyInstanceUid: string;
  accessionNumber: string;
  patient: Identity;
}

const DEADLINE_MS = 2_000;
const REST_MS = 3_000;

/** Asks mwl-scp for a study's order. While it is down, no image waits for it more than once. */
export class WorklistClient {
  readonly #context: ServiceContext;
  #down = false;
  #probeAt = 0;

  constructor(context: ServiceContext) {
    this.#context = context;
  }

  async ask({ patient: { issuer, id }, ...study }: OrderQuestion): Promise<OrderAnswer> {
    const { grpc, log } = this.#context;
    try {
      const request = { ...study, patient: { issuer, id } };
      const options = { deadlineMs: DEADLINE_MS };
      const answer = await grpc.call(
        'mwl-scp',
        WorklistServiceService.matchOrder,
        request,
        options,
      );
      this.#down = false;
      return answer.order ?? 'unscheduled';
    } catch (err) {
      if (!this.#down) log.warn({ err }, 'the worklist does not answer; orders are matched later');
      this.#down = true;
      this.#probeAt = Date.now() + REST_MS;
      return 'unreachable';
    }
  }

  askUnlessDown(question: OrderQuestion): Promise<OrderAnswer> {
    const resting = this.#down && Date.now() < this.#probeAt;
    return resting ? Promise.resolve('unreachable') : this.ask(question);
  }
}
