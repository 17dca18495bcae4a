// PS3.18 8.3.5.1.
import type { RenderOptions, Viewport, Window } from '@gantry/dicom/pixels';
import { HttpError } from '@gantry/runtime';

export const MAX_VIEWPORT_SIDE = 8192;

const windowShapes = new Map<string, Window['shape']>([
  ['linear', 'LINEAR'],
  ['linear-exact', 'LINEAR_EXACT'],
  ['sigmoid', 'SIGMOID'],
]);

const numberOf = (text = '') => (text.trim() === '' ? undefined : Number(text));

function windowOf(text: string): Window {
  const [centerText, widthText, name = 'linear'] = text.split(',');
  const [center = NaN, width = NaN] = [numberOf(centerText), numberOf(widthText)];
  const shape = windowShapes.get(name.toLowerCase().replace('_', '-'));
  if (shape && Number.isFinite(center + width) && width > 0) return { center, width, shape };
  throw new HttpError(
    400,
    'window must be center,width,function: a width above 0, and linear, linear-exact or sigmoid',
  );
}

function viewportOf(text: string): Viewport {
  const numbers = text.split(',').map(numberOf);
  const [width = 0, height = 0, x = 0, y = 0, regionWidth, regionHeight] = numbers;
  const fits = (side: number) => Number.isInteger(side) && side >= 1 && side <= MAX_VIEWPORT_SIDE;
  if (
    !fits(width) ||
    !fits(height) ||
    numbers.length > 6 ||
    !numbers.every((number = 0) => Number.isFinite(number))
  ) {
    throw new HttpError(
      400,
      `viewport must be width,height[,x,y,width,height], with sides from 1 to ${MAX_VIEWPORT_SIDE}`,
    );
  }
  const whole = (number = 0) => Math.round(number);
  return {
    width,
    height,
    region: { x: whole(x), y: whole(y), width: whole(regionWidth), height: whole(regionHeight) },
  };
}

function qualityOf(text: string): number {
  if (/^([1-9]\d?|100)$/.test(text)) return Number(text);
  throw new HttpError(400, 'quality must be a whole number from 1 to 100');
}

export function renderParameters(parameters: URLSearchParams): Omit<RenderOptions, 'mediaType'> {
  const parsed = <Value>(name: string, parse: (text: string) => Value) => {
    const text = parameters.get(name);
    return text === null ? undefined : parse(text);
  };
  return {
    window: parsed('window', windowOf),
    viewport: parsed('viewport', viewportOf),
    quality: parsed('quality', qualityOf),
  };
}
