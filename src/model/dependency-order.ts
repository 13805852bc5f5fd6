/**
 * The items, each after those among them that it uses. `faultOf` gives the error for a cycle, which
 * ends with the item that it starts with.
 */
export function inDependencyOrder<T>(
  uses: ReadonlyMap<T, readonly T[]>,
  faultOf: (cycle: T[]) => Error,
): T[] {
  const ordered = new Set<T>();
  // The chain of items being expanded, each with those that it still has to visit.
  const chain = new Map<T, T[]>();
  const path: T[] = [];
  const enter = (item: T): void => {
    const used = uses.get(item);
    if (!used || ordered.has(item)) return;
    if (chain.has(item)) throw faultOf([...path.slice(path.indexOf(item)), item]);
    chain.set(item, [...used]);
    path.push(item);
  };
  for (const root of uses.keys()) {
    enter(root);
    while (path.length > 0) {
      const item = path[path.length - 1];
      const used = chain.get(item)?.pop();
      if (used !== undefined) {
        enter(used);
      } else {
        ordered.add(item);
        chain.delete(item);
        path.pop();
      }
    }
  }
  return [...ordered];
}
