import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { isNumber, type JsonObject, objectsAt, textAt, valuesAt } from '../formats/json.ts';
import { referencedId } from '../formats/references.ts';
import { searchType } from '../interactions/search.ts';
import { nextLink } from '../session/bundles.ts';
import { callOf, type Server, sessionOf } from '../session/session.ts';
import { listOfItems, nextUrl, paging, pagingQuery, resourceIdOf, sendJson } from './shapes.ts';

const text = z.string().optional();
const money = z.object({ value: z.number().optional(), currency: text }).optional();

const chargeRecord = z.object({
  id: z.string().describe('The id of the ChargeItem.'),
  status: text,
  patientId: text,
  encounterId: text,
  accountId: text,
  code: text,
  codeSystem: text,
  description: text,
  occurredAt: text,
  quantity: z.number().optional(),
  unitPrice: money,
  totalPrice: money,
});

const query = z.strictObject({ encounter: resourceIdOf('Encounter'), ...paging });

function chargeRecordOf(item: JsonObject): JsonObject {
  const [coding] = objectsAt(item, 'code', 'coding');
  return {
    id: item.id,
    status: item.status,
    patientId: referencedId(item, 'Patient', 'subject'),
    encounterId: referencedId(item, 'Encounter', 'encounter'),
    accountId: referencedId(item, 'Account', 'account'),
    code: textAt(coding, 'code'),
    codeSystem: textAt(coding, 'system'),
    description: textAt(item, 'code', 'text') ?? textAt(coding, 'display'),
    occurredAt: textAt(item, 'occurrenceDateTime') ?? textAt(item, 'occurrencePeriod', 'start'),
    quantity: valuesAt(item, 'quantity', 'value').find(isNumber),
    unitPrice: objectsAt(item, 'unitPriceComponent', 'amount')[0],
    totalPrice: objectsAt(item, 'totalPriceComponent', 'amount')[0],
  };
}

export function chargeRecordRoutes(app: FastifyInstance, server: Server): void {
  const config = {
    access: { resourceType: 'ChargeItem', interaction: 's' },
    documentation: {
      operationId: 'listChargeRecords',
      summary: 'The charges of an encounter',
      query,
      response: listOfItems(chargeRecord),
    },
  } as const;
  app.get('/v1/charge-records', { config }, async (request, reply) => {
    const asked = query.parse(request.query);
    const search = pagingQuery(asked);
    search.set('encounter', asked.encounter);
    search.set('_total', 'none');
    const call = callOf({ type: 'ChargeItem', query: search });
    const { resource } = await searchType(sessionOf(server, request), call);
    const items = objectsAt(resource, 'entry', 'resource').map(chargeRecordOf);
    return sendJson(reply, { items, next: nextUrl(reply, nextLink(resource)) });
  });
}
