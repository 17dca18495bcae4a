import { textOf } from '../worklist/attributes.ts';
import { Length } from '../worklist/conversions.ts';
import type { Side } from '../worklist/side.ts';
import type { OrderState, Step } from './entry.ts';

function withSide(description: string, side: Side): string {
  const word = side.toUpperCase();
  if (description.toUpperCase().split(/\W+/).includes(word)) return description;
  const room = Length.LO - word.length - 1;
  return `${[...description].slice(0, room).join('')} ${word}`.trim();
}

/** The steps as a device is to see them. Few consoles show more than the descriptions. */
export function listedSteps(order: OrderState | undefined): Step[] {
  const { steps = [], side } = order ?? {};
  if (!side) return steps;
  return steps.map(({ progress, attributes }) => {
    const described = ['RequestedProcedureDescription', 'ScheduledProcedureStepDescription'].map(
      (keyword) => {
        const source = [attributes[keyword]?.source, 'OBR-46'].filter(Boolean).join(', ');
        return [keyword, { value: withSide(textOf(attributes[keyword]), side), source }];
      },
    );
    return { progress, attributes: { ...attributes, ...Object.fromEntries(described) } };
  });
}
