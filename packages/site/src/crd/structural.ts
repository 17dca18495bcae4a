import { z } from 'zod';
import { addressRange } from '../fields.ts';

export interface CelRule {
  rule: string;
  message: string;
  fieldPath?: string;
}

const celRule = z.object({ rule: z.string(), message: z.string() });

/** The keywords that carry over to a CRD unchanged. */
const keywords = z
  .object({
    description: z.string(),
    type: z.enum(['object', 'array', 'string', 'integer', 'number', 'boolean']),
    format: z.string(),
    default: z.unknown(),
    enum: z.array(z.unknown()),
    pattern: z.string(),
    minimum: z.number(),
    maximum: z.number(),
    minLength: z.number(),
    maxLength: z.number(),
    minItems: z.number(),
    maxItems: z.number(),
    required: z.array(z.string()),
    'x-kubernetes-list-type': z.string(),
    'x-kubernetes-list-map-keys': z.array(z.string()),
  })
  .partial();

const jsonSchema = z.strictObject({
  ...keywords.shape,
  $schema: z.string().optional(),
  properties: z.record(z.string(), z.unknown()).optional(),
  additionalProperties: z.unknown().optional(),
  propertyNames: z.unknown().optional(),
  items: z.unknown().optional(),
  anyOf: z.tuple([z.object({ type: z.literal('integer') }), keywords]).optional(),
  exclusiveMinimum: z.number().optional(),
  const: z.unknown().optional(),
  'x-rule': celRule.optional(),
});

/** The subset of OpenAPI v3 that Kubernetes calls a structural schema. */
export interface Structural extends z.infer<typeof keywords> {
  properties?: Record<string, Structural>;
  additionalProperties?: Structural;
  items?: Structural;
  exclusiveMinimum?: boolean;
  'x-kubernetes-int-or-string'?: true;
  'x-kubernetes-validations'?: CelRule[];
}

/** Throws, with the field's path, where a schema uses what a CRD cannot say. */
export function toStructural(schema: z.ZodType, path: string): Structural {
  const json = z.toJSONSchema(schema, {
    io: 'input',
    override: ({ zodSchema, jsonSchema: target }) => {
      const rule = ruleOf(zodSchema, target.pattern);
      if (rule) target['x-rule'] = rule;
    },
  });
  return convert(json, path);
}

/** The API server's own message for a pattern only quotes it, so a rule adds the schema's words. */
function ruleOf(schema: z.core.$ZodType, pattern: string | undefined): CelRule | undefined {
  if (schema === addressRange) {
    return { rule: 'isIP(self) || isCIDR(self)', message: 'must be an IP address or a CIDR range' };
  }
  if (!pattern || !(schema instanceof z.ZodString)) return undefined;
  const { error } = schema.safeParse(' \0\\', { error: () => '' });
  const message = error?.issues.find(({ code }) => code === 'invalid_format')?.message;
  return message ? { rule: `self.matches(${JSON.stringify(pattern)})`, message } : undefined;
}

function convert(json: unknown, path: string): Structural {
  const parsed = jsonSchema.safeParse(json);
  if (!parsed.success) throw new Error(`${path} does not fit a CRD: ${parsed.error.message}`);
  const source = parsed.data;
  const result: Structural = keywords.parse(source);
  if (result.maximum === Number.MAX_SAFE_INTEGER) delete result.maximum;
  if (result.minimum === Number.MIN_SAFE_INTEGER) delete result.minimum;
  if (source.const !== undefined) result.enum = [source.const];
  if (source.exclusiveMinimum !== undefined) {
    Object.assign(result, { minimum: source.exclusiveMinimum, exclusiveMinimum: true });
  }
  if (source.anyOf) {
    Object.assign(result, { pattern: source.anyOf[1].pattern, 'x-kubernetes-int-or-string': true });
  }
  // The cost of a rule multiplies by the length of each list around it; maps have no bound.
  const affordable = path.split('[]').length <= 2 && !path.includes('*');
  if (source['x-rule'] && affordable && source.maxLength !== undefined) {
    result['x-kubernetes-validations'] = [source['x-rule']];
  }
  if (source.items) result.items = convert(source.items, `${path}[]`);
  if (source.properties) {
    result.properties = Object.fromEntries(
      Object.entries(source.properties).map(([key, field]) => [
        key,
        convert(field, `${path}.${key}`),
      ]),
    );
  } else if (source.additionalProperties) {
    result.additionalProperties = convert(source.additionalProperties, `${path}.*`);
  }
  return result;
}

/** Every field below a schema, parents first, with paths such as `spec.pools[].name`. */
export function fieldsOf(schema: Structural, path: string): Map<string, Structural> {
  const children = schema.items
    ? [...fieldsOf(schema.items, `${path}[]`)]
    : Object.entries(schema.properties ?? {}).flatMap(([key, field]) => [
        ...fieldsOf(field, `${path}.${key}`),
      ]);
  return new Map([[path, schema], ...children]);
}
