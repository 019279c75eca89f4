/** Small logs with answers that can be worked out by hand, in the form that ScenarioNet's converters give. */
import { join } from "node:path";
import { encodePickle } from "../../../lib/formats/pickle.ts";
import { NdArray } from "../../../mod.ts";

/** Every log lies this far from its source's origin. The helpers take positions from there. */
export const FAR = [700_000, -40_000];
export const STEPS = 91;

const world = (points: number[][]) => NdArray.from(points.map(([x, y]) => [x + FAR[0], y + FAR[1], 7]), "float64");
const each = <T>(make: (step: number) => T) => Array.from({ length: STEPS }, (_, step) => make(step));

/** A track that starts at `[x, y]`, and goes straight at `speed`. It is valid in the steps that `seen` accepts. */
export function track(
  type: string,
  [x, y]: number[],
  { speed = 0, heading = 0, size = [4.8, 1.9, 1.5], seen = (_step: number): boolean => true } = {},
) {
  const vx = speed * Math.cos(heading), vy = speed * Math.sin(heading);
  const [length, width, height] = size.map((side) => NdArray.from(each(() => side), "float64"));
  return {
    type,
    state: {
      position: world(each((step) => [x + vx * step / 10, y + vy * step / 10])),
      heading: NdArray.from(each(() => heading), "float64"),
      velocity: NdArray.from(each(() => [vx, vy]), "float64"),
      valid: NdArray.from(each(seen), "bool"),
      length,
      width,
      height,
    },
    metadata: {},
  };
}

/** A map feature along some points. */
export function line(type: string, points: number[][], more = {}) {
  return { type, polyline: world(points), ...more };
}

/** A map feature that covers a rectangle. */
export function area(type: string, [left, bottom, right, top]: number[]) {
  return { type, polygon: world([[left, bottom], [right, bottom], [right, top], [left, top]]) };
}

/** A light at x = 50 that is red for 10 steps, and then green. */
export function light() {
  const object_state = each((step) => step < 10 ? "LANE_STATE_STOP" : "LANE_STATE_GO");
  return {
    type: "TRAFFIC_LIGHT",
    state: { object_state },
    stop_point: NdArray.from([FAR[0] + 50, FAR[1], 0], "float64"),
  };
}

/** The ego car drives 90 m along x at 10 m/s, in lanes "a" and "b", with a yellow line 2 m to its left. */
export function log({ tracks = {}, features = {}, lights = {}, id = "straight" } = {}) {
  return {
    id,
    version: "test",
    length: STEPS,
    metadata: { sdc_id: "ego", dataset: "test", ts: each((step) => step / 10) },
    tracks: { ego: track("VEHICLE", [0, 0], { speed: 10 }), ...tracks },
    dynamic_map_states: lights,
    map_features: {
      a: line("LANE_SURFACE_STREET", [[-60, 0], [50, 0]], { exit_lanes: ["b"], speed_limit_mph: 25 }),
      b: line("LANE_SURFACE_STREET", [[50, 0], [150, 0]], { exit_lanes: [] }),
      middle: line("ROAD_LINE_SOLID_DOUBLE_YELLOW", [[-60, 2], [150, 2]]),
      edge: line("ROAD_EDGE_BOUNDARY", [[-60, -30], [150, -30]]),
      ...features,
    },
  };
}

let root: string | undefined;

/** A new folder that holds these values as pickles, by relative path. It is removed when the tests end. */
export function folderOf(files: Record<string, unknown> = {}): string {
  if (root === undefined) {
    root = Deno.makeTempDirSync();
    globalThis.addEventListener("unload", () => Deno.removeSync(root!, { recursive: true }));
  }
  const folder = Deno.makeTempDirSync({ dir: root });
  for (const [name, value] of Object.entries(files)) {
    Deno.mkdirSync(join(folder, name, ".."), { recursive: true });
    Deno.writeFileSync(join(folder, name), value instanceof Uint8Array ? value : encodePickle(value));
  }
  return folder;
}

/** The config key for a data set of these logs. */
export function playing(...logs: object[]): { data_directory: string } {
  return { data_directory: folderOf(Object.fromEntries(logs.map((one, i) => [`sd_${i}.pkl`, one]))) };
}

/** Logs in which the ego car drives at these speeds. Each is named after its speed. */
export function atSpeeds(...speeds: number[]): object[] {
  return speeds.map((speed) => log({ id: `${speed}`, tracks: { ego: track("VEHICLE", [0, 0], { speed }) } }));
}

/** What a call writes to standard error. */
export function warningsOf(call: () => unknown): string {
  const { error } = console, lines: string[] = [];
  console.error = (...parts) => lines.push(parts.at(-1));
  try {
    call();
  } finally {
    console.error = error;
  }
  return lines.join("\n");
}
