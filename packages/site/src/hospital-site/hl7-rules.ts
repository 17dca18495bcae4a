import { z } from 'zod';
import { FIELD_PATH } from './hl7-field-map.ts';

const field = z
  .string()
  .max(16)
  .regex(new RegExp(`^${FIELD_PATH}$`), 'must be a field such as PID-3 or PID-3.4');

const text = z.string().max(1024);

/** What each action takes beside `when`. */
const operands = {
  Set: ['field', 'value'],
  Copy: ['field', 'from'],
  LookUp: ['field', 'table'],
  DropSegment: ['segment'],
  DropMessage: [],
} satisfies Record<string, (keyof Rule)[]>;

const rule = z.strictObject({
  action: z
    .enum(['Set', 'Copy', 'LookUp', 'DropSegment', 'DropMessage'])
    .describe('`DropMessage` journals and accepts the message, which then has no effect.'),
  field: field.optional().describe('What `Set`, `Copy` and `LookUp` change.'),
  value: text.optional().describe('For `Set`. `^`, `&` and `~` separate parts, as in HL7.'),
  from: field.optional().describe('For `Copy`: the field to copy.'),
  table: z
    .array(
      z.strictObject({
        from: text.describe('What the sender writes.'),
        to: text.describe('What takes its place.'),
      }),
    )
    .max(512)
    .optional()
    .describe('For `LookUp`. A value that is not in the table stays.'),
  segment: z
    .string()
    .max(3)
    .regex(/^[A-Z][A-Z0-9]{2}$/, 'must be the name of a segment, such as OBX')
    .optional()
    .describe('For `DropSegment`.'),
  when: z
    .array(
      z.strictObject({
        field: field.describe('The field to test.'),
        matches: text.describe('Its value, with the wildcards `*` and `?`. Empty: no value.'),
        not: z.boolean().default(false).describe('The condition holds if it does not match.'),
      }),
    )
    .max(8)
    .default([])
    .describe('Conditions that must all hold.'),
});

type Rule = z.infer<typeof rule>;
export type Hl7Rule = Rule;

function hasItsOperands(given: Rule): boolean {
  const needed: (keyof Rule)[] = operands[given.action];
  const all = ['field', 'value', 'from', 'table', 'segment'] as const;
  return all.every((name) => needed.includes(name) === (given[name] !== undefined));
}

export const hl7Rules = z
  .array(
    rule
      .refine(
        hasItsOperands,
        'Set takes field and value, Copy field and from, LookUp field and table, DropSegment segment, and DropMessage none of them',
      )
      .refine(
        ({ field = '', segment }) => !/^MSH-[12](\.|$)/.test(field) && segment !== 'MSH',
        'a rule can neither change the delimiters nor drop MSH',
      ),
  )
  .max(64)
  .default([])
  .describe("Changes to the sender's messages before they are applied, in order.");
