type Tree = Record<string, unknown>;

const isTree = (value: unknown): value is Tree => typeof value === 'object' && value !== null;

/** A copy made of arrays, plain objects and primitives, so that freezing it leaves the model alone. */
export function plainCopy(value: unknown, ancestors: readonly unknown[] = []): unknown {
  if (typeof value === 'function') return '[function]';
  if (!isTree(value)) return value;
  if (ancestors.includes(value)) return '[circular]';
  const path = [...ancestors, value];
  if (Symbol.iterator in value)
    return Array.from(value as Iterable<unknown>, (item) => plainCopy(item, path));
  if (value instanceof Date) return value.toJSON();
  // A module, a pin or a signal has its own place in the snapshot, and leads to the whole simulation.
  if (typeof value.path === 'string' && ('owner' in value || 'kernel' in value)) return value.path;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plainCopy(item, path)]));
}

const alike = (a: unknown, b: unknown): boolean =>
  isTree(a) && isTree(b) && Array.isArray(a) === Array.isArray(b);

/**
 * Makes an immer draft of `before` equal to `after`, touching only what differs. The draft is reached
 * through a function, so that immer makes none for a branch that has stayed the same.
 */
export function reconcile(draft: () => object, before: object, after: object): void {
  const [old, next] = [before as Tree, after as Tree];
  const target = draft as () => Tree;
  if (Array.isArray(before) && Array.isArray(after)) {
    if (after.length < before.length) target().length = after.length;
  } else {
    for (const key of Object.keys(old)) if (!Object.hasOwn(next, key)) Reflect.deleteProperty(target(), key);
  }
  for (const key of Object.keys(next)) {
    if (!Object.hasOwn(old, key)) target()[key] = next[key];
    else if (Object.is(old[key], next[key])) continue;
    else if (alike(old[key], next[key]))
      reconcile(() => target()[key] as Tree, old[key] as Tree, next[key] as Tree);
    else target()[key] = next[key];
  }
}
