/** Those that pass the test, unless none does. A list that was not empty stays so. */
export function preferring<Items extends readonly unknown[]>(
  items: Items,
  test: (item: Items[number]) => boolean,
): Items | [Items[number], ...Items[number][]] {
  const [first, ...rest] = items.filter(test);
  return first === undefined ? items : [first, ...rest];
}
