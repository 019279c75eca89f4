import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import * as fc from "fast-check";
import { MetaDriveEnv, view3d } from "../../mod.ts";
import { between, type Moment } from "../../lib/display/viewer/moment.ts";
import { link } from "../../lib/display/viewer/program.ts";
import { pack, unpack } from "../../lib/display/viewer/wire.ts";
import { ROW } from "../../lib/render/gpu/set.ts";

const ROAD = { log_level: "ERROR", physics: "planar", map: "S", traffic_density: 0, height_scale: 0 } as const;

Deno.test("packed data comes back as it was", () => {
  const arrays = fc.oneof(
    fc.uint8Array(),
    fc.uint32Array(),
    fc.float32Array({ noNaN: true }),
    fc.string({ unit: "grapheme" }),
  );
  fc.assert(
    fc.property(fc.array(arrays), (items) => {
      const value = { items: items.map((item) => typeof item === "string" ? item : item.subarray(1)), none: null };
      assert.deepEqual(unpack(pack(value).buffer), value);
    }),
    { seed: 1, numRuns: 50 },
  );
});

Deno.test("modules link as they are in a packed copy: some as JavaScript, with code after a comment", () => {
  const folder = Deno.makeTempDirSync(),
    write = (name: string, code: string) => Deno.writeTextFileSync(`${folder}/${name}`, code);
  write("page.ts", `import type { A } from "./gone.ts";\nimport {\n  b,\n} from "./b.ts";\nexport const a: A = b;`);
  write("b.js", `/** One. */ import { a } from "./page.ts";\n/** Two. */ export const b = () => a;\n/** Three. */\n`);
  const modules = link(pathToFileURL(`${folder}/page.ts`)).map((code) => code.replace(/\s+/g, " ").trim());
  Deno.removeSync(folder, { recursive: true });
  assert.deepEqual(modules, [
    `import { b, } from "m1"; export const a = b;`,
    `import { a } from "m0"; export const b = () => a;`,
  ]);
});

Deno.test("between two moments a thing is on its way, unless it is new or has jumped", () => {
  const moment = (...things: [instance: number, x: number][]): Moment => {
    const table = new Float32Array(ROW.length * things.length);
    things.forEach((
      [instance, x],
      i,
    ) => (table[i * ROW.length + ROW.instance] = instance, table[i * ROW.length + 3] = x));
    return { table, eye: { position: [things[0][1], 0, 2], ahead: [1, 0, 0], up: [0, 0, 1], fov: 60 }, agent: null };
  };
  const { table, eye } = between(moment([1, 0], [2, 0], [0, 8]), moment([3, 4], [2, 100], [1, 2], [0, 12]), 0.25);
  assert.deepEqual([0, 1, 2, 3].map((row) => table[row * ROW.length + 3]), [4, 100, 0.5, 9]);
  assert.equal(eye.position[0], 1);
});

Deno.test("a 3D view holds a still picture and all its code, for an env, a recording and a map", () => {
  using env = new MetaDriveEnv({ ...ROAD, record_episode: true });
  env.reset();
  const view = view3d(env, { size: [128, 96] });
  for (let step = 0; step < 5; step++) env.step([0, 1]), view.capture();
  assert.match(`${view}`, /^3D view, 128×96, of 6 moments\n/);
  assert.match(`${view3d(env.recording, { size: [64, 64] })}`, /of 6 moments/);
  assert.match(`${view3d(env.currentMap, { size: [64, 64] })}`, /of a map/);
  const [red, green, blue] = view.still.slice(46, 64).toList() as number[];
  assert(green > red + 20 || blue > red + 20, "the agent's paint or windows are in the middle");
  const { markup } = view.toHtml();
  assert(markup.includes('<img src="data:image/png') && !/https?:/.test(markup) && markup.length < 1e6);
});

Deno.test("a long rollout thins itself out", () => {
  using env = new MetaDriveEnv({ ...ROAD, vehicle_config: { show_lidar: true, lidar: { num_lasers: 1000 } } });
  env.reset();
  const view = view3d(env, { size: [64, 64] });
  for (let step = 0; step < 110; step++) view.capture();
  assert.match(`${view}`, /of 111 moments, of which it keeps 1 in 2/);
});

Deno.test("a 3D view refuses what it cannot show", () => {
  using env = new MetaDriveEnv({ ...ROAD, num_scenarios: 2 });
  assert.throws(() => view3d(env), /call reset\(\) first/);
  env.reset({ seed: 0 });
  assert.throws(() => view3d({} as never), /expected an env or a map, or in view3d, a recording/);
  assert.throws(() => view3d(env, { size: [0, 100] }), /expected \[width, height\].* as size/);
  const view = view3d(env, { size: [64, 64] });
  env.reset({ seed: 1 });
  assert.throws(() => view.capture(), /another map/);
});
