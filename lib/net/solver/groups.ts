/** Items that have been joined, directly or through others (union-find). */
export class Groups<T> {
  private readonly parents = new Map<T, T>();

  /** The one item that stands for the whole group. */
  leader(item: T): T {
    let leader = item;
    for (let up = this.parents.get(leader); up !== undefined; up = this.parents.get(leader)) leader = up;
    if (leader !== item) this.parents.set(item, leader);
    return leader;
  }

  join(a: T, b: T): void {
    const [first, second] = [this.leader(a), this.leader(b)];
    if (first !== second) this.parents.set(second, first);
  }

  together(a: T, b: T): boolean {
    return this.leader(a) === this.leader(b);
  }

  /** Sorts things by the group that each belongs to, keeping their order. */
  sort<V>(things: readonly V[], itemOf: (thing: V) => T): V[][] {
    const sorted = new Map<T, V[]>();
    for (const thing of things) {
      const leader = this.leader(itemOf(thing));
      const group = sorted.get(leader);
      if (group) group.push(thing);
      else sorted.set(leader, [thing]);
    }
    return [...sorted.values()];
  }
}
