/** A value for each agent, by id. */
export type ByAgent<Value> = Record<string, Value>;

/**
 * An empty plain object to key by agent. One that starts with no prototype is a hash table from the first. V8 would
 * derive a new hidden class from `{}` for every new list of ids, which costs more than those agents' physics.
 */
export function byAgent<Value>(): ByAgent<Value> {
  return Object.setPrototypeOf(Object.create(null), Object.prototype);
}
