/** An env that tells which names its thread cannot resolve. It must not import mod.ts, which would register them all. */
import { Discrete } from "../../lib/core/spaces.ts";
import { resolveClass } from "../../lib/engine/classes.ts";

export class Registry {
  observationSpace = new Discrete(1);
  actionSpace = new Discrete(1);

  unknown(names: string[]) {
    return names.filter((name) => {
      try {
        return !resolveClass(name, Object, name);
      } catch {
        return true;
      }
    });
  }

  close() {}
}
