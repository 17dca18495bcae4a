// In FHIR, 4.10 is not 4.1, but a JavaScript number cannot tell them apart. Until a resource is
// published, the written form of such a value travels as the id of its element.

export function precisionOf(text: string): { _value?: { id: string } } {
  const [, sign = '', whole = '', fraction] = /^(?:\+|(-))?(\d*)\.(\d*0)$/.exec(text.trim()) ?? [];
  return fraction ? { _value: { id: `${sign}${BigInt(whole)}.${fraction}` } } : {};
}

/** JSON in which each quantity has the digits that its sender wrote. */
export function exactJson(resource: unknown): string {
  const json = JSON.stringify(resource, (_key, node) => {
    if (!node?._value?.id) return node;
    return { ...node, value: { written: node._value.id }, _value: undefined };
  });
  return json.replace(/"value":\{"written":"(-?\d+\.\d+)"\}/g, '"value":$1');
}
