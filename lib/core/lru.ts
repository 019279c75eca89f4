/** A cache that forgets the least recently used entries once their total weight passes a limit. */
export class LruCache<Key, Value> {
  readonly #entries = new Map<Key, { value: Value; weight: number }>();
  readonly #limit: number;
  readonly #weigh: (value: Value) => number;
  #weight = 0;

  constructor(limit: number, weigh: (value: Value) => number = () => 1) {
    this.#limit = limit;
    this.#weigh = weigh;
  }

  /** How many entries it holds. */
  get size(): number {
    return this.#entries.size;
  }

  /** Forgets every entry. */
  clear(): void {
    this.#entries.clear();
    this.#weight = 0;
  }

  /** The value for `key`, made by `make` if it is not held. The newest entry stays, however heavy. */
  getOrMake(key: Key, make: () => Value): Value {
    let entry = this.#entries.get(key);
    if (entry) this.#entries.delete(key);
    else {
      const value = make();
      entry = { value, weight: this.#weigh(value) };
      this.#weight += entry.weight;
    }
    this.#entries.set(key, entry);
    for (const [oldKey, old] of this.#entries) {
      if (this.#weight <= this.#limit || old === entry) break;
      this.#entries.delete(oldKey);
      this.#weight -= old.weight;
    }
    return entry.value;
  }
}
