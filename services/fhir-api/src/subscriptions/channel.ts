import { validateHeaderName, validateHeaderValue } from 'node:http';
import { numberAt, objectsAt, type Resource, textAt } from '../formats/json.ts';
import { type Format, mediaTypeOf } from '../formats/media.ts';
import { refusal } from '../formats/outcome.ts';

const MAX_TIMEOUT_SECONDS = 20;
const MAX_EVENTS_PER_NOTIFICATION = 100;

/** Headers that the delivery itself sets, or that would change how it is framed. */
const RESERVED_HEADER =
  /^(host|connection|expect|upgrade|te|trailer|transfer-encoding|traceparent|content-.*|signature.*)$/i;

/** Where and how a Subscription wants its notifications. */
export interface Channel {
  endpoint: URL;
  headers: Record<string, string>;
  format: Format;
  /** empty, id-only or full-resource. */
  content: string;
  timeoutSeconds: number;
  heartbeatSeconds?: number;
  maxCount: number;
}

const refuse = (element: string, message: string) =>
  refusal(422, 'business-rule', message, `Subscription.${element}`);

function headersOf(subscription: Resource): Record<string, string> {
  const headers = objectsAt(subscription, 'parameter').map((parameter, index) => {
    const [name, value] = [String(parameter.name), String(parameter.value)];
    if (RESERVED_HEADER.test(name)) throw refuse(`parameter[${index}]`, `cannot set ${name}`);
    try {
      validateHeaderName(name);
      validateHeaderValue(name, value);
    } catch {
      throw refuse(`parameter[${index}]`, 'must be the name and value of an HTTP header');
    }
    return [name, value];
  });
  return Object.fromEntries(headers);
}

/** Throws for what this server cannot deliver. */
export function channelOf(subscription: Resource): Channel {
  if (textAt(subscription, 'channelType', 'code') !== 'rest-hook') {
    throw refuse('channelType', 'must be rest-hook');
  }
  const url = textAt(subscription, 'endpoint') ?? '';
  const endpoint = /^https?:\/\//.test(url) && URL.canParse(url) ? new URL(url) : undefined;
  if (!endpoint || endpoint.username || endpoint.password) {
    throw refuse('endpoint', 'must be an http:// or https:// URL; credentials go in a parameter');
  }
  endpoint.hash = '';
  const type = mediaTypeOf(textAt(subscription, 'contentType') ?? 'application/fhir+json');
  if (!/^application\/(fhir\+)?(json|xml)$/.test(type)) {
    throw refuse('contentType', 'must be application/fhir+json or application/fhir+xml');
  }
  const limit = (name: string, most: number) =>
    Math.min(numberAt(subscription, name) || most, most);
  return {
    endpoint,
    headers: headersOf(subscription),
    format: type.endsWith('xml') ? 'xml' : 'json',
    content: textAt(subscription, 'content') ?? 'id-only',
    timeoutSeconds: limit('timeout', MAX_TIMEOUT_SECONDS),
    heartbeatSeconds: numberAt(subscription, 'heartbeatPeriod') || undefined,
    maxCount: limit('maxCount', MAX_EVENTS_PER_NOTIFICATION),
  };
}
