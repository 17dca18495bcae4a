/** SQL text with its values kept apart. Made by the `sql` tag, and nestable in it. */
export class Sql {
  constructor(
    readonly strings: readonly string[],
    readonly values: readonly unknown[],
  ) {}

  /** True when the text is the same at every call, and so is worth preparing. */
  get fixed(): boolean {
    return (
      Object.isFrozen(this.strings) &&
      this.values.every((value) => !(value instanceof Sql) || value.fixed)
    );
  }

  compile(values: unknown[] = []): { text: string; values: unknown[] } {
    let text = this.strings[0] ?? '';
    this.values.forEach((value, index) => {
      text += value instanceof Sql ? value.compile(values).text : `$${values.push(value)}`;
      text += this.strings[index + 1];
    });
    return { text, values };
  }
}

/**
 * Each `${value}` becomes a parameter, and each nested `sql` a fragment. A statement built only
 * from the tag is prepared once on each connection; one that uses `sql.join`, `sql.raw` or
 * `sql.identifier` is planned for its values at each call, as a search should be.
 */
export function sql(strings: TemplateStringsArray, ...values: unknown[]): Sql {
  return new Sql(strings, values);
}

/** Text that is SQL already. Never pass what a peer sent. */
sql.raw = (text: string): Sql => new Sql([text], []);

sql.identifier = (name: string): Sql => sql.raw(`"${name.replaceAll('"', '""')}"`);

sql.join = (parts: readonly unknown[], separator = ', '): Sql => {
  const between = parts.map((_, index) => (index === 0 ? '' : separator));
  return new Sql([...between, ''], parts);
};

/** A jsonb parameter. (pg would send a bare array as a PostgreSQL array.) */
sql.json = (value: unknown): Sql => sql`${JSON.stringify(value)}::jsonb`;
