/** Looks up a table of JSON strings, and builds each entry when it is first asked for. */
export function lazyTable<Stored, Entry>(
  table: ReadonlyMap<string, string>,
  build: (stored: Stored, name: string) => Entry,
): (name: string) => Entry | undefined {
  const built = new Map<string, Entry>();
  return (name) => {
    const known = built.get(name);
    if (known) return known;
    const text = table.get(name);
    if (text === undefined) return undefined;
    const entry = build(JSON.parse(text), name);
    built.set(name, entry);
    return entry;
  };
}
