import assert from "node:assert/strict";
import * as roadbook from "../../../mod.ts";
import { digest, wander } from "../play.ts";
import { type Case, envWith, setting } from "./effect.ts";

const cases: { env: string; path: string; check: Case }[] = [];
for (const { name } of Deno.readDirSync(import.meta.dirname!)) {
  if (!name.endsWith("_keys.ts")) continue;
  for (const [env, table] of Object.entries((await import(`./${name}`)).tables)) {
    for (const [path, check] of Object.entries(table)) cases.push({ env, path, check });
  }
}

/** The keys that the porting page lists as having no effect. */
function inertKeys(): string[] {
  const page = Deno.readTextFileSync(new URL("../../../docs/porting.md", import.meta.url));
  const rows = page.split("Keys with no effect")[1].split("\n#")[0].split("\n").filter((line) => line.startsWith("|"));
  return rows.flatMap((row) => [...row.split("|")[1].matchAll(/`([\w.]+)`/g)].map(([, key]) => key));
}

/** The paths of a config's keys. A group with a case of its own counts as one key. */
function pathsOf(group: object, covered: Set<string>, prefix = ""): string[] {
  return Object.entries(group).flatMap(([key, value]) =>
    value instanceof roadbook.ConfigMethods && !covered.has(prefix + key)
      ? pathsOf(value, covered, `${prefix}${key}.`)
      : [prefix + key]
  );
}

const uncovered = (config, covered) => pathsOf(config, covered).filter((path) => !covered.has(path));

Deno.test("every key of every env has a case, or a place on the list of keys with no effect", () => {
  const covered = new Set([...cases.map(({ path }) => path), ...inertKeys()]);
  const envs = Object.values(roadbook).filter((value) => value?.prototype instanceof roadbook.AbstractEnv);
  assert(envs.length >= 10);
  assert.deepEqual([...new Set(envs.flatMap((Env) => uncovered(Env.defaultConfig(), covered)))], []);
  assert.deepEqual(uncovered(roadbook.BaseEnv.defaultConfig().update({ map_config: { extra: 1 } }), covered), [
    "map_config.extra",
  ]);
});

Deno.test("the keys with no effect are accepted, and have none", () => {
  const defaults = roadbook.MetaDriveEnv.defaultConfig(),
    play = (...changes) => {
      using env = envWith("MetaDriveEnv", ...changes);
      return digest(wander(env, 5));
    };
  const changed = (value) => typeof value === "boolean" ? !value : value + value;
  const changes = inertKeys().filter((key) => key in defaults).map((key) => setting(key, changed(defaults[key])));
  assert(changes.length > 0);
  assert.equal(play(...changes), play());
});

Deno.test("each key has its effect", async (test) => {
  for (const { env, path, check } of cases) await test.step(`${env}: ${path}`, () => check(env, path));
});
