import {
  type Tracer as ApiTracer,
  type Attributes,
  type Context,
  context,
  createTraceState,
  isSpanContextValid,
  ROOT_CONTEXT,
  type Span,
  type SpanContext,
  type SpanKind,
  SpanStatusCode,
  trace,
} from '@opentelemetry/api';

/** A W3C trace context, as it is stored and sent. Both fields are empty when there is none. */
export interface TraceContext {
  traceparent: string;
  tracestate: string;
}

export interface SpanOptions {
  kind?: SpanKind;
  attributes?: Attributes;
  /** Default: the active span. An empty or malformed context starts a new trace. */
  parent?: TraceContext;
  links?: readonly TraceContext[];
  startTime?: Date | number;
}

const TRACEPARENT = /^(?!ff)[0-9a-f]{2}-([0-9a-f]{32})-([0-9a-f]{16})-([0-9a-f]{2})(?:-|$)/;
const NO_TRACE: TraceContext = { traceparent: '', tracestate: '' };

function spanContextOf({ traceparent, tracestate }: TraceContext): SpanContext | undefined {
  const [, traceId = '', spanId = '', flags = ''] = TRACEPARENT.exec(traceparent.trim()) ?? [];
  const spanContext = {
    traceId,
    spanId,
    traceFlags: Number.parseInt(flags, 16),
    traceState: tracestate ? createTraceState(tracestate) : undefined,
    isRemote: true,
  };
  return isSpanContextValid(spanContext) ? spanContext : undefined;
}

function contextOf(parent: TraceContext | undefined): Context {
  if (!parent) return context.active();
  const spanContext = spanContextOf(parent);
  return spanContext ? trace.setSpanContext(ROOT_CONTEXT, spanContext) : ROOT_CONTEXT;
}

export function traceContextOf(span: Span | undefined): TraceContext {
  const spanContext = span?.spanContext();
  if (!spanContext || !isSpanContextValid(spanContext)) return NO_TRACE;
  const { traceId, spanId, traceFlags, traceState } = spanContext;
  return {
    traceparent: `00-${traceId}-${spanId}-${traceFlags.toString(16).padStart(2, '0')}`,
    tracestate: traceState?.serialize() ?? '',
  };
}

export function activeTraceContext(): TraceContext {
  return traceContextOf(trace.getActiveSpan());
}

/** Empty for an empty or malformed context. */
export function traceIdOf({ traceparent }: Pick<TraceContext, 'traceparent'>): string {
  return spanContextOf({ traceparent, tracestate: '' })?.traceId ?? '';
}

/** Only the error's type is recorded: its message might name a patient. */
export function markFailed(span: Span, error: unknown): void {
  span.setStatus({ code: SpanStatusCode.ERROR });
  span.setAttribute('error.type', error instanceof Error ? error.name : '_OTHER');
}

export class Tracer {
  constructor(private readonly tracer: ApiTracer) {}

  /** Runs `work` with a new span active, and ends the span when it settles. */
  async span<Result>(
    name: string,
    options: SpanOptions,
    work: (span: Span) => Promise<Result> | Result,
  ): Promise<Result> {
    const span = this.start(name, options);
    try {
      return await this.within(span, () => work(span));
    } catch (error) {
      markFailed(span, error);
      throw error;
    } finally {
      span.end();
    }
  }

  /** A span that the caller ends. */
  start(name: string, { parent, links = [], ...options }: SpanOptions = {}): Span {
    const linked = links.flatMap((link) => spanContextOf(link) ?? []);
    const all = { ...options, links: linked.map((spanContext) => ({ context: spanContext })) };
    return this.tracer.startSpan(name, all, contextOf(parent));
  }

  within<Result>(span: Span, work: () => Result): Result {
    return context.with(trace.setSpan(context.active(), span), work);
  }

  /** Runs `work` as part of a stored trace, without a span of its own. */
  continuing<Result>(parent: TraceContext, work: () => Result): Result {
    return context.with(contextOf(parent), work);
  }
}
