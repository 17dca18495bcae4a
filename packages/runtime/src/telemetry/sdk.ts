import { trace } from '@opentelemetry/api';
import { NodeSDK, tracing } from '@opentelemetry/sdk-node';
import { Tracer } from './tracer.ts';

export interface Tracing {
  tracer: Tracer;
  /** Sends the spans that are waiting. */
  stop(): Promise<void>;
}

/**
 * One SDK for each service, so that each has its own `service.name` even in a shared process.
 * Spans are exported only when a collector is named; trace IDs are made either way.
 */
export function startTracing(serviceName: string, otlpEndpoint?: string): Tracing {
  const { env } = process;
  if (otlpEndpoint) env.OTEL_EXPORTER_OTLP_ENDPOINT ||= otlpEndpoint;
  const exporting =
    env.OTEL_TRACES_EXPORTER !== 'none' &&
    (env.OTEL_EXPORTER_OTLP_ENDPOINT ||
      env.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT ||
      env.OTEL_TRACES_EXPORTER);
  const sdk = new NodeSDK({
    serviceName,
    metricReaders: [],
    logRecordProcessors: [],
    ...(!exporting && { spanProcessors: [new tracing.NoopSpanProcessor()] }),
  });
  // The SDK offers its provider only through the global one: clear that for this service's turn.
  trace.disable();
  sdk.start();
  return { tracer: new Tracer(trace.getTracer('gantry')), stop: () => sdk.shutdown() };
}
