/** Road works, broken-down cars and barriers on a generated map, drawn in MetaDrive's order. */
import { Random } from "../core/random.ts";
import type { Lane } from "../map/lane.ts";
import type { Road } from "../map/road.ts";
import type { Block } from "../map/road_map.ts";
import type { Engine } from "./engine.ts";
import type { ObjectKind } from "./objects.ts";
import type { VehicleSpec } from "./vehicle_config.ts";
import { drawTrafficModel } from "./vehicle_models.ts";

/** What decides the accidents of an episode. */
export interface AccidentOptions {
  /** The chance of one in each straight, curve and ramp. */
  probability: number;
  /** Whether cones, signs and barriers stay put when hit. */
  fixed: boolean;
  /** The settings of a broken-down car. */
  spec: VehicleSpec;
  /** The traffic's generator, which draws that car's model. */
  trafficRandom: Random;
}

const ROAD_WORKS_SHARE = 0.33;
/** Road works are centred this many metres before their lane ends. Their cones stand 2 m apart, six of them in line. */
const WORKS_SETBACK = 15, CONE_SPACING = 2, CONES_IN_LINE = 6;
/** A warning sign stands this many metres behind a broken-down car. */
const WARNING_DISTANCE = 10;

type Put = (kind: ObjectKind, lane: Lane, s: number, lateral?: number) => void;

/** Cones that step out from one edge of a lane, a metre at a time, run along it, and step back. */
function roadWorks(put: Put, lane: Lane, onLeft: boolean): void {
  const steps = Math.floor(lane.width), half = Math.floor((2 * steps + CONES_IN_LINE) / 2);
  for (let i = 0; i < 2 * half; i++) {
    const out = Math.min(i, steps, 2 * half - 1 - i) - lane.width / 2;
    put("cone", lane, lane.length - WORKS_SETBACK + (i - half) * CONE_SPACING, onLeft ? out : -out);
  }
}

/** The first road of a block, and unless it is a straight, the one after it. */
function roadsOf(block: Block, place: number): [Road, Road | undefined] {
  const between = (from: string, end: number) =>
    block.roads.find((road) => road.from === from && road.to === `${place}${block.id}0_${end}_`);
  const first = between(block.entry!.to, 0)!;
  return [first, between(first.to, 1)];
}

/** Adds the accidents of an episode, and returns the lanes that they block. */
export function addAccidents(engine: Engine, { probability, fixed, spec, trafficRandom }: AccidentOptions): Set<Lane> {
  const random = new Random(engine.seed), blocked = new Set<Lane>();
  const put: Put = (kind, lane, s, lateral = 0) => {
    engine.drawSeed();
    const object = engine.addObject(kind, lane.position(s, lateral), lane.headingThetaAt(s), { fixed });
    // It counts as in the lane that it blocks, even where it stands on the line, or before the lane starts.
    object.lane = lane;
    lane.project(object, object.at);
    engine.occupancy.update(object);
  };
  engine.map.blocks.forEach((block, place) => {
    if (!"SCrR".includes(block.id) || random.random() > probability) return;
    const [first, second] = roadsOf(block, place), works = random.random() > 1 - ROAD_WORKS_SHARE;
    const road = (works && block.id === "C" ? second : random.choice([first, second])) ?? first, { lanes } = road;
    const onLeft = random.random() > 0.5 || (road === second && block.id !== "C");
    const lane = !onLeft || lanes.length === 1 ? lanes.at(-1)! : lanes[works ? 0 : random.randint(0, lanes.length - 1)];
    blocked.add(lane);
    if (works) return roadWorks(put, lane, onLeft);
    const s = (1 + random.random()) * lane.length / 2;
    if (random.random() <= 0.5) return put("barrier", lane, s);
    const vehicle_model = drawTrafficModel(trafficRandom);
    engine.addVehicle({ ...spec, vehicle_model, spawn_lane_index: lane.index, spawn_longitude: s });
    put("warning", lane, s - WARNING_DISTANCE);
  });
  return blocked;
}
