import type { ValuePath } from '../definitions/parameters.ts';
import { isObject, type Json, valuesAt } from '../formats/json.ts';

export interface Found {
  value: Json;
  path: ValuePath;
}

/** What a compiled FHIRPath expression selects. */
export function select(root: Json, paths: readonly ValuePath[]): Found[] {
  const found: Found[] = [];
  for (const path of paths) {
    // Most elements of a type are absent from any one resource.
    const [first] = path.steps;
    if (typeof first === 'string' && isObject(root) && root[first] === undefined) continue;
    let values = [root];
    for (const step of path.steps) {
      if (values.length === 0) break;
      values =
        typeof step === 'string'
          ? valuesAt(values, step)
          : values.filter((value) => isObject(value) && value[step.key] === step.equals);
    }
    for (const value of values) if (value !== null) found.push({ value, path });
  }
  return paths[0]?.first ? found.slice(0, 1) : found;
}
