import type { Random } from "../../core/random.ts";
import type { Tape } from "../../core/tape.ts";
import { boxAt } from "../../geometry/box.ts";
import { norm, type Point } from "../../geometry/vector.ts";
import type { Director, Engine } from "../engine.ts";
import { IDMPolicy } from "../idm_policy.ts";
import { NodeNetworkNavigation } from "../node_navigation.ts";
import { isClear } from "../traffic.ts";
import type { Vehicle } from "../vehicle.ts";
import type { VehicleSpec } from "../vehicle_config.ts";
import { drawTrafficModel } from "../vehicle_models.ts";
import { Layout, type Spot } from "./layout.ts";
import { wander } from "./routes.ts";
import type { TownRules } from "./town_rules.ts";

/** What decides a town's traffic. */
export interface TownTrafficOptions {
  /** The share of places, 10 m apart, that hold a car. */
  density: number;
  /** Cars drive only within this many metres of an agent. */
  radius: number;
  /** The settings of every car. */
  spec: VehicleSpec;
  /** Whether the model in `spec` is used, and not a drawn one. */
  fixedModel: boolean;
}

/** A car's route is drawn this many metres at a time. */
const STRETCH = 400;

/** Cars are added and taken out at every so many steps. */
const INTERVAL = 10;

/** Later cars appear only this many metres from every agent, or further, unless it is where a road enters the map. */
const OUT_OF_SIGHT = 70;

/** A car that has stood for this many seconds is taken to have broken down, and is taken out. */
const GIVE_UP = 120;

/** IDM cars that roam a town around its agents. Those that fall behind or leave the map make way for new ones. */
export class TownTraffic implements Director {
  readonly #engine: Engine;
  readonly #rules: TownRules;
  readonly #options: TownTrafficOptions;
  #random: Random;
  #cars: Vehicle[] = [];

  constructor(engine: Engine, rules: TownRules, random: Random, options: TownTrafficOptions) {
    this.#engine = engine;
    this.#rules = rules;
    this.#random = random;
    this.#options = options;
    this.#fill(() => true, 12);
  }

  #distanceToAgents({ x, y }: Point): number {
    let nearest = Infinity;
    for (const agent of this.#engine.agents.values()) nearest = Math.min(nearest, norm(agent.x - x, agent.y - y));
    return nearest;
  }

  /** Adds cars up to the density, at `allowed` places with `room` metres of empty lane about them. */
  #fill(allowed: (spot: Spot) => boolean, room: number): void {
    const { density, radius } = this.#options,
      { spots, spotGrid } = Layout.of(this.#engine.map),
      near = new Set<Spot>();
    for (const agent of density > 0 ? this.#engine.agents.values() : []) {
      for (const i of spotGrid.found.subarray(0, spotGrid.near(agent, Math.min(radius, 1e9)))) {
        if (norm(spots[i].x - agent.x, spots[i].y - agent.y) <= radius) near.add(spots[i]);
      }
    }
    const count = Math.round(density * near.size);
    if (this.#cars.length >= count) return;
    for (const { lane, s, x, y } of this.#random.shuffle([...near].filter(allowed))) {
      if (this.#cars.length === count) break;
      if (!isClear(this.#engine, boxAt([x, y], lane.headingThetaAt(s), room, 2.6))) continue;
      const { spec, fixedModel } = this.#options, model = drawTrafficModel(this.#random);
      const car = this.#engine.addVehicle({
        ...spec,
        vehicle_model: fixedModel ? spec.vehicle_model : model,
        spawn_lane_index: lane.index,
        spawn_longitude: s,
      });
      this.#engine.setPolicy(car, new IDMPolicy(car, this.#random.randint(0, 65536)));
      this.#extendRoute(car);
      this.#cars.push(car);
    }
  }

  /** Draws more of a route, for a car that is nearing the end of its own. */
  #extendRoute(car: Vehicle): void {
    const { navigation } = car, journey = this.#rules.journeyOf(car);
    if (!(navigation instanceof NodeNetworkNavigation) || car.config.destination !== null) return;
    const path = journey?.legs.slice(journey.place).map((leg) => leg.lane) ?? [car.lane!];
    if (journey && (!journey.seesEnd || navigation.currentRoad !== path[0].road)) return;
    const more = wander(path.at(-1)!, STRETCH, this.#random);
    if (more.length > 0) navigation.setRoute([...path.map((lane) => lane.road), ...more]);
  }

  #isDone(car: Vehicle): boolean {
    const journey = this.#rules.journeyOf(car);
    if (!journey) return false;
    if (!car.onLane || (journey.seesEnd && journey.nose > journey.end)) return true;
    return journey.stood > GIVE_UP || this.#distanceToAgents(car) > 1.15 * this.#options.radius;
  }

  afterStep(): void {
    const engine = this.#engine;
    for (let i = this.#cars.length - 1; i >= 0; i--) {
      const car = this.#cars[i];
      if (car.cell >= 0 && this.#isDone(car)) engine.remove(car);
      if (car.cell < 0) this.#cars.splice(i, 1);
    }
    if (engine.episodeStep % INTERVAL !== 0) return;
    // A vehicle that the user has placed keeps driving too.
    for (const actor of engine.actors) {
      const car = actor as Vehicle;
      if (actor.policy instanceof IDMPolicy && ![...engine.agents.values()].includes(car)) this.#extendRoute(car);
    }
    const far = Math.min(OUT_OF_SIGHT, 0.7 * this.#options.radius);
    this.#fill(
      (spot) => (spot.s < 10 && spot.lane.predecessors.length === 0) || this.#distanceToAgents(spot) > far,
      40,
    );
  }

  exchange(tape: Tape): void {
    this.#random = tape.data(this.#random);
    this.#cars = tape.list(this.#cars);
  }
}
