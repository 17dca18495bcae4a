import {
  activeTraceContext,
  type SpanOptions,
  type TraceContext,
  type Tracer,
} from '@gantry/runtime';

/** Runs work in the first order's trace, linked to the other orders and to the span that caused it. */
export function inOrderTrace<Result>(
  tracer: Tracer,
  name: string,
  orders: readonly TraceContext[],
  options: SpanOptions,
  work: () => Promise<Result>,
): Promise<Result> {
  const [parent, ...others] = new Map(orders.map((order) => [order.traceparent, order])).values();
  const links = parent ? [activeTraceContext(), ...others] : [];
  return tracer.span(name, { ...options, parent, links }, work);
}
