import type { Random } from "../core/random.ts";
import type { Tape } from "../core/tape.ts";
import { boxAt, boxGap, type OrientedBox } from "../geometry/box.ts";
import { norm } from "../geometry/vector.ts";
import type { Lane } from "../map/lane.ts";
import type { Road } from "../map/road.ts";
import type { Block } from "../map/road_map.ts";
import type { Director, Engine } from "./engine.ts";
import { IDMPolicy } from "./idm_policy.ts";
import type { Vehicle } from "./vehicle.ts";
import type { VehicleSpec } from "./vehicle_config.ts";
import { drawTrafficModel, VEHICLE_MODELS, type VehicleModelName } from "./vehicle_models.ts";

/** When traffic drives. */
export const TrafficMode = {
  /** Cars wait in each block until an agent is about to enter it, and leave the map at its ends. */
  Trigger: "trigger",
  /** Cars drive from the start, and each that leaves comes back at an open end. */
  Respawn: "respawn",
  /** Cars wait as in `Trigger`, and come back as in `Respawn`. */
  Hybrid: "hybrid",
} as const;

/** One of {@linkcode TrafficMode}'s values. */
export type TrafficMode = typeof TrafficMode[keyof typeof TrafficMode];

/** What decides the traffic of an episode. */
export interface TrafficOptions {
  /** The share of places, 10 m apart, that hold a car. */
  density: number;
  mode: TrafficMode;
  /** Whether waiting cars stand on the oncoming side too. */
  oncoming: boolean;
  /** The settings of every car. */
  spec: VehicleSpec;
  /** Whether the model in `spec` is used, and not a drawn one. */
  fixedModel: boolean;
  /** Lanes that no waiting car may stand in. */
  blocked: ReadonlySet<Lane>;
}

/** Places for cars are this many metres apart. */
const SPACING = 10;
/** A car comes back only where it has this many metres clear at each end. */
const CLEARANCE = 1;
const TWO_WAY_BLOCKS = "SCrR";

function placesOn(lane: Lane): number[] {
  return Array.from({ length: Math.floor(lane.length / SPACING) }, (_, i) => i * SPACING);
}

/** Whether no actor overlaps a box. */
export function isClear(engine: Engine, box: OrientedBox): boolean {
  const { world } = engine;
  for (let i = world.near(box, norm(box.halfLength, box.halfWidth)) - 1; i >= 0; i--) {
    if (boxGap(box, world.found[i]) < 0) return false;
  }
  return true;
}

/** The IDM traffic of a generated map. It draws in MetaDrive's order, so a seed gives the same cars. */
export class Traffic implements Director {
  readonly #engine: Engine;
  readonly #options: TrafficOptions;
  readonly #entrances: readonly Lane[];
  /** For each block, the road that sets its cars off. */
  readonly #waves: { trigger: Road | null; cars: readonly Vehicle[] }[] = [];
  #random: Random;
  #nextWave = 0;
  #moving: Vehicle[] = [];
  /** The models of the cars that have left, and wait for room to come back. */
  #returning: VehicleModelName[] = [];

  constructor(engine: Engine, random: Random, options: TrafficOptions) {
    this.#engine = engine;
    this.#options = options;
    this.#random = random;
    this.#entrances = engine.map.blocks.flatMap((block) => block.respawnRoads).flatMap((road) => road.lanes);
    if (options.mode === TrafficMode.Respawn) { for (const lane of this.#entrances) this.#fillEntrance(lane); }
    else for (const block of engine.map.blocks.slice(1)) this.#fillBlock(block);
  }

  #fillEntrance(lane: Lane): void {
    const places = this.#random.shuffle(placesOn(lane));
    for (const s of places.slice(0, Math.ceil(this.#options.density * places.length))) {
      this.#start(this.#add(drawTrafficModel(this.#random), lane, s));
    }
  }

  #fillBlock(block: Block): void {
    const { density, oncoming, blocked } = this.#options, random = this.#random;
    const both = oncoming && TWO_WAY_BLOCKS.includes(block.id);
    const roads = [...block.spawnRoads, ...both ? random.shuffle(block.roads.filter((road) => road.oncoming)) : []];
    const lanes = roads.flatMap((road) => road.lanes), length = lanes.reduce((sum, lane) => sum + lane.length, 0);
    const places = lanes.filter((lane) => !blocked.has(lane)).flatMap((lane) =>
      placesOn(lane).map((s) => ({ lane, s }))
    );
    const taken = random.shuffle(places).slice(0, Math.floor(Math.floor(length / SPACING) * density));
    const cars = taken.map(({ lane, s }) => this.#add(drawTrafficModel(random), lane, s));
    this.#waves.push({ trigger: block.entry, cars });
  }

  #add(model: VehicleModelName, lane: Lane, s: number): Vehicle {
    const { spec, fixedModel } = this.#options, vehicle_model = fixedModel ? spec.vehicle_model : model;
    const car = this.#engine.addVehicle({ ...spec, vehicle_model, spawn_lane_index: lane.index, spawn_longitude: s });
    car.policy = new IDMPolicy(car, this.#random.randint(0, 65536));
    return car;
  }

  #start(car: Vehicle): void {
    if (car.cell < 0) return; // The user has taken it out.
    this.#engine.setPolicy(car, car.policy);
    this.#moving.push(car);
  }

  beforeStep(): void {
    if (this.#nextWave === this.#waves.length) return;
    for (const agent of this.#engine.agents.values()) {
      const wave = this.#waves.at(this.#nextWave);
      if (!wave || agent.lane?.road !== wave.trigger) continue;
      for (const car of wave.cars) this.#start(car);
      this.#nextWave++;
    }
  }

  afterStep(): void {
    const moving = this.#moving;
    for (let i = 0; i < moving.length; i++) {
      const car = moving[i];
      if (car.onLane && car.cell >= 0) continue;
      moving.splice(i--, 1);
      if (car.cell < 0) continue;
      this.#engine.remove(car);
      if (this.#options.mode !== TrafficMode.Trigger) this.#returning.push(car.config.vehicle_model);
    }
    if (this.#returning.length > 0) this.#returning = this.#returning.filter((model) => !this.#bringBack(model));
  }

  #bringBack(model: VehicleModelName): boolean {
    const lane = this.#random.choice(this.#entrances), s = this.#random.random() * lane.length / 2;
    const { spec } = this.#options, size = VEHICLE_MODELS[model], length = (spec.length ?? size.length) + 2 * CLEARANCE;
    const room = boxAt(lane.position(s, 0), lane.headingThetaAt(s), length, spec.width ?? size.width);
    if (!isClear(this.#engine, room)) return false;
    this.#start(this.#add(model, lane, s));
    return true;
  }

  exchange(tape: Tape): void {
    this.#random = tape.data(this.#random);
    this.#nextWave = tape.value(this.#nextWave);
    this.#moving = tape.list(this.#moving);
    this.#returning = tape.list(this.#returning);
  }
}
