/** The form of a table of keys. Each `*_keys.ts` file here exports `tables`: by env name, a case for each key's path. */
import assert from "node:assert/strict";
import { inspect } from "node:util";
import * as roadbook from "../../../mod.ts";
import { assertClose } from "../../close.ts";
import { digest, FAST } from "../play.ts";

/** Checks that one key of one env has its effect. */
export type Case = (env: string, path: string) => void | Promise<void>;

/** The config that sets one key. */
export function setting(path: string, value: unknown): object {
  return path.split(".").reduceRight((inner, key) => ({ [key]: inner }), value) as object;
}

/** An env with these configs laid over each other, reset. `first` holds what the reset gave. */
export function envWith(name: string, ...configs: object[]) {
  const config = configs.reduce((all, more) => all.update(more), new roadbook.Config(FAST)).getDict();
  const env = new roadbook[name](config);
  return Object.assign(env, { first: env.reset({ seed: 0 }) });
}

/**
 * Measures an env with the key as `base` leaves it, and with it set to `value`. The two must differ, and the second
 * must be `expected`: a value, or a test of both. Left out, any difference passes, which suits a picture.
 */
export function effect(value: unknown, measure: (env) => unknown, expected?: unknown, base: object = {}): Case {
  return (name, path) => {
    const [before, after] = [{}, setting(path, value)].map((change) => {
      using env = envWith(name, base, change);
      return measure(env);
    });
    assert.notEqual(digest([after]), digest([before]), `it changes nothing: ${inspect(after)}`);
    if (typeof expected === "function") assert(expected(after, before), `${inspect(before)} became ${inspect(after)}`);
    else if ([expected].flat().every((item) => typeof item === "number")) assertClose(after, expected, 0.02);
    else if (expected !== undefined) assert.deepEqual(after, expected);
  };
}

/** The key changes the top-down picture. */
export function drawn(value: unknown, base: object = {}): Case {
  return effect(value, (env) => env.render({ screenSize: [120, 120] }), undefined, base);
}

/** The key cannot take this value here, and the error says why. */
export function refused(value: unknown, message: RegExp): Case {
  return (name, path) => assert.throws(() => envWith(name, setting(path, value)), message);
}
