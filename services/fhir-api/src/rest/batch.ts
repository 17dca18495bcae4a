// Batches and transactions (FHIR R5, RESTful API, 3.2.0.13).
import { toHttpError } from '@gantry/runtime';
import {
  isObject,
  isResource,
  type Json,
  type JsonObject,
  listOf,
  nonEmpty,
} from '../formats/json.ts';
import { operationOutcome, refusal } from '../formats/outcome.ts';
import { bundleOf } from '../session/bundles.ts';
import { type Answer, type Call, type Session, writing } from '../session/session.ts';
import { StructureCheck } from '../validation/structure.ts';
import { refuseIssues } from '../validation/validate.ts';
import { inEntry, parseEntry, refuseExcess, responseEntry } from './bundle-entry.ts';
import { issuesOf } from './errors.ts';
import { transaction } from './transaction.ts';

const MAX_ENTRIES = 1000;

async function batch(session: Session, entries: Json[], prefer?: string): Promise<JsonObject[]> {
  const responses: JsonObject[] = [];
  for (const [index, entry] of entries.entries()) {
    const answer = await inEntry(index, () => {
      refuseExcess(session);
      const { route, call } = parseEntry(session, entry, index, prefer);
      return route.handle(session, call);
    }).catch((err) => {
      const error = toHttpError(err);
      if (error.statusCode >= 500) session.context.log.error({ err }, 'a batch entry failed');
      else session.audit.reason ??= error.message;
      return { status: error.statusCode, resource: operationOutcome(issuesOf(error)) };
    });
    responses.push(responseEntry(session, answer));
  }
  return responses;
}

export async function processBundle(session: Session, { body, prefer }: Call): Promise<Answer> {
  const isBundle = isResource(body) && body.resourceType === 'Bundle';
  if (!isBundle || (body.type !== 'batch' && body.type !== 'transaction')) {
    throw refusal(400, 'invalid', 'The body must be a Bundle of type batch or transaction');
  }
  const entries = listOf(body.entry);
  if (entries.length > MAX_ENTRIES) {
    throw refusal(413, 'too-long', `A Bundle may have at most ${MAX_ENTRIES} entries`);
  }
  // Each entry's resource is judged with its own interaction.
  const envelope = new StructureCheck();
  const bare = entries.map((entry) =>
    isObject(entry) ? { ...entry, resource: undefined } : entry,
  );
  envelope.resource({ ...body, entry: nonEmpty(bare) }, 'Bundle');
  refuseIssues(envelope.errors);

  const responses =
    body.type === 'batch'
      ? await batch(session, entries, prefer)
      : await writing(session, (within) => transaction(within, entries, prefer));
  return { status: 200, resource: bundleOf(`${body.type}-response`, responses) };
}
