/** Items that start apart, and are joined into groups. */
export class DisjointSets<T> {
  readonly #parents = new Map<T, T>();

  /** The item that stands for this one's group. */
  find(item: T): T {
    let root = item;
    while (this.#parents.has(root)) root = this.#parents.get(root)!;
    for (let at = item; at !== root;) {
      const parent = this.#parents.get(at)!;
      this.#parents.set(at, root);
      at = parent;
    }
    return root;
  }

  /** Makes one group of two items' groups. */
  join(a: T, b: T): void {
    const first = this.find(a), second = this.find(b);
    if (first !== second) this.#parents.set(second, first);
  }

  /** These items, sorted into their groups. */
  groups(items: Iterable<T>): T[][] {
    return [...Map.groupBy(items, (item) => this.find(item)).values()];
  }
}
