import assert from "node:assert/strict";
import { VEHICLE_MODELS } from "../../lib/engine/vehicle_models.ts";
import { generateMap } from "../../lib/map/mod.ts";
import { Terrain } from "../../lib/map/terrain.ts";
import {
  drawScene,
  Frustum,
  Hills,
  instanceColour,
  type Label,
  MODEL_NAMES,
  modelOf,
  placement,
  type SceneConfig,
  sceneOf,
  Semantics,
  type ShownActor,
  type Stage,
  viewFrom,
} from "../../lib/render/scene/mod.ts";
import { RoadMap } from "../../lib/map/road_map.ts";
import { assertClose } from "../close.ts";

const CONFIG: SceneConfig = {
  show_terrain: true,
  show_skybox: true,
  show_sidewalk: true,
  show_crosswalk: true,
  shadow_range: 50,
  map_region_size: 1024,
  drivable_area_extension: 7,
  height_scale: 50,
};

/** Three lanes along x, with their centres at y = 0, 3.5 and 7, and three more coming back. */
const STRAIGHT = generateMap({ blocks: "S", seed: 0 });

function stage(parts: Partial<Stage> = {}, config: Partial<SceneConfig> = {}): Stage {
  return { map: STRAIGHT, actors: [], lights: [], config: { ...CONFIG, ...config }, ...parts };
}

function actor(
  kind: ShownActor["kind"],
  [length, width, height]: number[],
  more: Partial<ShownActor> = {},
): ShownActor {
  const stance = { x: 30, y: 3.5, z: 0, headingTheta: 0, pitch: 0, roll: 0 };
  return { kind, length, width, height, serial: 4, colour: [200, 20, 20], ...stance, ...more };
}

function view(x: number, y: number, z: number, pitch: number, headingTheta = 0, side = 41, fov = 60) {
  return viewFrom(placement({ x, y, z, headingTheta, pitch, roll: 0 }), side, side, fov);
}

const LABELS = new Map(Object.entries(Semantics).map(([label, colour]) => [colour.join(), label as Label]));

function labelsIn(from: Stage, seen: ReturnType<typeof view>): Label[] {
  const { data } = drawScene(sceneOf(from), seen, "semantic").readColor();
  return Array.from({ length: data.length / 3 }, (_, i) => LABELS.get(data.subarray(3 * i, 3 * i + 3).join())!);
}

/** What a narrow camera sees straight below it. */
function below(from: Stage, x: number, y: number, pass: "rgb" | "semantic" | "depth" = "semantic") {
  const raster = drawScene(sceneOf(from), view(x, y, 100, -Math.PI / 2, 0, 1, 0.02), pass);
  const colour = [...raster.readColor().data];
  return { colour, label: LABELS.get(colour.join()), height: 100 - raster.readDepth().data[0] };
}

Deno.test("across a straight road lie grass, pavement, line, lane and the yellow line, at their heights", () => {
  const at = (y: number) => below(stage(), 30, y);
  assert.deepEqual([-8, -3, -1.75, 0, 8.75].map((y) => at(y).label), [
    "TERRAIN",
    "SIDEWALK",
    "LANE_LINE",
    "ROAD",
    "LANE_LINE",
  ]);
  assertClose([-8, -3, 0].map((y) => at(y).height), [0, 0.15, 0], 1e-3);
  const [red, , blue] = below(stage(), 30, 8.75, "rgb").colour;
  assert(red > 200 && blue < 100);
});

Deno.test("every model stays within its box, and comes near its top", () => {
  for (const name of MODEL_NAMES) {
    const { size, parts, rough } = modelOf(name);
    for (const level of [parts, rough]) {
      const reach = [0, 0, 0];
      for (const { mesh: { positions }, pivot = [0, 0] } of level) {
        positions.forEach((value, i) => reach[i % 3] = Math.max(reach[i % 3], Math.abs(value + [...pivot, 0][i % 3])));
      }
      assert(reach[0] <= size[0] / 2 + 0.05 && reach[1] <= size[1] / 2 + 0.05, `${name} reaches ${reach}`);
      assertClose(reach[2], size[2], 0.05, name);
    }
  }
});

Deno.test("each kind of actor, a light and a sign are drawn with their classes and their own instance colours", () => {
  const kinds: [ShownActor, Label][] = [
    [actor("vehicle", [4.5, 1.8, 1.2]), "CAR"],
    [actor("vehicle", [5.7, 2.3, 2.8], { model: VEHICLE_MODELS.xl }), "TRUCK"],
    [actor("pedestrian", [0.7, 0.7, 1.75]), "PEDESTRIAN"],
    [actor("cyclist", [1.75, 0.4, 1.75]), "BIKE"],
    [actor("cone", [0.4, 0.4, 0.75]), "FENCE"],
    [actor("warning", [1, 1, 1.2]), "FENCE"],
    [actor("barrier", [0.3, 2, 2]), "FENCE"],
    [actor("booth", [10, 3.5, 5]), "UNLABELED"],
  ];
  const ahead = view(22, 3.5, 1, 0, 0, 81);
  for (const [one, label] of kinds) {
    const labels = labelsIn(stage({ actors: [one] }), ahead);
    const { data } = drawScene(sceneOf(stage({ actors: [one] })), ahead, "instance").readColor();
    assert(labels.includes(label), one.kind);
    assert.deepEqual([...data], labels.flatMap((seen) => seen === label ? instanceColour(5) : [0, 0, 0]), one.kind);
  }
  const sign = { id: "s", kind: "stop", lanes: [], x: 40, y: 0, cos: 1, sin: 0, halfLength: 1, halfWidth: 1 } as const;
  const map = new RoadMap({ roads: STRAIGHT.roads, linked: true, stopPoints: [sign], scenery: () => STRAIGHT.scenery });
  const labels = labelsIn(stage({ map, lights: [{ position: [30, 3.5], heading: 0, state: "red" }] }), ahead);
  assert(labels.includes("TRAFFIC_LIGHT") && labels.includes("TRAFFIC_SIGN"));
  assert.equal(below(stage({ map }), 40, 0).label, "LANE_LINE");
});

Deno.test("a light shows its state to a car that waits 2 m before its line", () => {
  const lamps = (state: string) => {
    const scene = sceneOf(stage({ lights: [{ position: [30, 3.5], heading: 0, state }] }, { show_terrain: false }));
    const { data } = drawScene(scene, view(28, 3.5, 2, 0, 0, 84), "rgb").readColor(),
      upper = data.subarray(0, 84 * 40 * 3);
    const has = (channel: number) =>
      upper.some((value, i) => i % 3 === channel && value > 200 && upper[i - channel + (1 - channel)] < 90);
    return [has(0), has(1)];
  };
  assert.deepEqual(["red", "green", "unknown"].map(lamps), [[true, false], [false, true], [false, false]]);
});

Deno.test("a car's shadow falls away from the sun, and only within shadow_range", () => {
  const brightness = (actors: ShownActor[], shadow_range: number) => {
    // The camera is 20 m before the car, and looks at the ground just beyond its sunless side.
    const seen = view(10, 5, 10, -Math.atan2(10, 20), 0, 1, 0.02);
    return drawScene(sceneOf(stage({ actors }, { shadow_range })), seen, "rgb").readColor().data[0];
  };
  const truck = [actor("vehicle", [5.7, 2.3, 2.8], { model: VEHICLE_MODELS.xl })];
  assert(brightness(truck, 50) < 0.7 * brightness([], 50));
  assert.equal(brightness(truck, 10), brightness([], 10));
});

Deno.test("every lane of a bend, a junction, a roundabout and a ramp is road, near and far", () => {
  const map = generateMap({ blocks: "CXOrT", seed: 3 }), scene = sceneOf(stage({ map }));
  for (const lane of map.lanes.filter(({ index }) => index[0] !== "decoration")) {
    for (const [share, height] of [[0.001, 3], [0.5, 300], [0.999, 30]]) {
      const s = share * lane.length, [x, y] = lane.position(s, (lane.edgeAt(s, -1) + lane.edgeAt(s, 1)) / 2);
      const raster = drawScene(scene, view(x, y, height, -Math.PI / 2, 0, 1, 0.5), "semantic");
      const label = LABELS.get(raster.readColor().data.join())!;
      assert(["ROAD", "LANE_LINE", "SIDEWALK"].includes(label), `${label} on ${lane.index}`);
    }
  }
});

Deno.test("no grass shows between the way into a roundabout, the way out and the ring", () => {
  for (const laneNum of [1, 2, 3]) {
    const map = generateMap({ blocks: "O", seed: 1, laneNum }), middle = 3.5 * laneNum - 1.75;
    for (let x = 50; x < 59; x += 0.25) assert.notEqual(below(stage({ map }), x, middle).label, "TERRAIN", `at ${x}`);
  }
});

Deno.test("hills stand where the terrain has them, and go with height_scale 0 or show_terrain false", () => {
  const terrain = Terrain.of(STRAIGHT, CONFIG), [x, y] = [100, 250];
  assert(terrain.heightAt(x, y) > 10);
  assertClose(below(stage(), x, y).height, terrain.heightAt(x, y), 0.2);
  assertClose(below(stage({}, { height_scale: 0 }), x, y).height, 0, 1e-3);
  assert.equal(below(stage({}, { show_terrain: false }), x, y).height, -Infinity);
  assert.equal(below(stage({}, { show_terrain: false }), 30, 0).label, "ROAD");
});

Deno.test("the hills that a camera gets have no cracks: each edge above the ground has two triangles", () => {
  const frustum = new Frustum(view(30, 0, 2000, -Math.PI / 2, 0, 800, 90));
  const { positions, indices } = Hills.of(Terrain.of(STRAIGHT, CONFIG)).meshFor(frustum);
  const edges = Array.from(indices, (from, i) => [from, indices[i % 3 === 2 ? i - 2 : i + 1]]);
  const known = new Set(edges.map(String));
  assert(edges.length > 300);
  for (const [a, b] of edges) assert(known.has(`${b},${a}`) || positions[3 * a + 2] + positions[3 * b + 2] === 0);
});

Deno.test("crosswalks and pavements follow their keys", () => {
  const scenery = () => ({ ...STRAIGHT.scenery, crosswalks: [[28, -1, 32, -1, 32, 8, 28, 8]] });
  const map = new RoadMap({ roads: STRAIGHT.roads, linked: true, scenery });
  assert.equal(below(stage({ map }), 30, 0).label, "CROSSWALK");
  assert.equal(below(stage({ map }, { show_crosswalk: false }), 30, 0).label, "ROAD");
  assert.equal(below(stage({ map }, { show_sidewalk: false }), 30, -3).label, "TERRAIN");
  const bars = Array.from({ length: 30 }, (_, i) => below(stage({ map }), 30, i / 20, "rgb").colour[0]);
  assert(Math.max(...bars) > 200 && Math.min(...bars) < 110);
});
