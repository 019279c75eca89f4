import type { Tape } from "../../core/tape.ts";
import { norm, type Vec2 } from "../../geometry/vector.ts";
import { RecordedPath } from "../../map/scenario/recorded_path.ts";
import { type Scenario, type ScenarioTrack, validPositions } from "../../map/scenario/scenario.ts";
import type { Actor, ActorKind } from "../actor.ts";
import type { Director, Engine } from "../engine.ts";
import type { Vehicle } from "../vehicle.ts";
import type { VehicleSpec } from "../vehicle_config.ts";
import { isParked, kindOf, modelOf, type RecordedSize, sizeAt, usualSpec } from "./casting.ts";
import { ReplayEgoCarPolicy, TrajectoryIDMPolicy } from "./policies.ts";
import { isBehind, runsInto } from "./threats.ts";

/** The keys of `ScenarioEnv` that shape a replay. */
export interface LogReplayConfig {
  no_traffic: boolean;
  no_static_vehicles: boolean;
  reactive_traffic: boolean;
  filter_overlapping_car: boolean;
  default_vehicle_in_traffic: boolean;
  static_traffic_object: boolean;
  set_static: boolean;
  top_down_show_real_size: boolean;
  use_bounding_box: boolean;
}

/** What a replay gets from its env. */
export interface LogReplayHost {
  readonly config: LogReplayConfig;

  /** Called for a vehicle whose recorded length and width have been swapped back. */
  swapped(track: ScenarioTrack): void;
}

// The limits are MetaDrive's, in metres.
/** No car appears with its centre this near to the agent's, lengthways and sideways. */
const CLEAR_AHEAD = 8, CLEAR_ASIDE = 2;
/** A car reacts only if its track goes on for this far. */
const REACT_TRAVEL = 5;

/** Cars that would run into the agent are looked for once in this many steps. */
const ALERT_EVERY = 3;
/** An object that is seen in fewer steps is taken for a false detection. */
const FEWEST_SIGHTINGS = 20;

/** One track's part in the episode. */
interface Part {
  readonly track: ScenarioTrack;
  readonly kind: ActorKind;
  readonly valid: Uint8Array;
  /** Whether the log moves it. An object is put down once, and stays. */
  readonly moves: boolean;
  actor: Actor | null;
  driver: TrajectoryIDMPolicy | null;
  /** It does not appear before this step. */
  from: number;
}

const place: Vec2 = [NaN, NaN], velocity: Vec2 = [NaN, NaN];

/** Plays a scenario's log: who comes and goes, where they are, and what the lights show. */
export class LogReplay implements Director {
  readonly #engine: Engine;
  readonly #scenario: Scenario;
  readonly #agent: Vehicle;
  readonly #host: LogReplayHost;
  readonly #parts: Part[] = [];
  readonly #lights: Scenario["lights"];
  #fastest = 0;

  /** Adds the actors of the first step. `engine.lights` must be set. */
  constructor(engine: Engine, scenario: Scenario, agent: Vehicle, host: LogReplayHost) {
    [this.#engine, this.#scenario, this.#agent, this.#host] = [engine, scenario, agent, host];
    this.#lights = engine.lights.map(({ id }) => scenario.lights.find(({ lane }) => lane === id)!);
    for (const track of host.config.no_traffic ? [] : scenario.tracks.values()) {
      const kind = kindOf(track), valid = track.valid.data;
      if (!kind || track === scenario.ego) continue;
      const moves = kind === "vehicle" || kind === "pedestrian" || kind === "cyclist";
      if (!moves && valid.reduce((sum, seen) => sum + seen, 0) < Math.min(FEWEST_SIGHTINGS, scenario.length)) continue;
      if (kind === "vehicle" && host.config.no_static_vehicles && isParked(track)) continue;
      this.#parts.push({ track, kind, valid, moves, actor: null, driver: null, from: 0 });
    }
    this.#play(0);
  }

  beforeStep(): void {
    this.#engine.world.carriedSpeed = Math.sqrt(this.#fastest);
  }

  afterMove(): void {
    const step = this.#engine.episodeStep, agent = this.#agent;
    this.#play(step);
    const driven = !(agent.policy instanceof ReplayEgoCarPolicy);
    if (this.#host.config.reactive_traffic && driven && step % ALERT_EVERY === 0) this.#alert(step);
    this.#engine.world.feel(agent);
  }

  #play(step: number): void {
    const parts = this.#parts, agent = this.#agent, { ego, length } = this.#scenario, { lights } = this.#engine;
    this.#fastest = 0;
    if (agent.policy instanceof ReplayEgoCarPolicy) {
      if (step < length && ego.valid.data[step] === 1) this.#carry(agent, ego, step, true);
      else {
        agent.setStatic();
        this.#engine.carry(agent, agent.position, agent.headingTheta, [0, 0]);
      }
      // As in MetaDrive, a replayed agent observes no turn.
      agent.last.cos = agent.cos;
      agent.last.sin = agent.sin;
    }
    for (let i = 0; i < parts.length; i++) {
      const part = parts[i], { actor } = part, seen = step < length && part.valid[step] === 1;
      if (actor === null) {
        if (seen && step >= part.from) this.#add(part, step);
      } else if (!part.moves) continue;
      else if (part.driver !== null ? part.driver.arriveDestination : !seen) this.#remove(part, actor);
      else if (part.driver === null && actor.cell >= 0 && actor.policy === null) {
        actor.markStart();
        this.#carry(actor, part.track, step, this.#host.config.set_static);
      }
    }
    for (let i = 0; i < lights.length && step < length; i++) lights[i].state = this.#lights[i].states[step];
  }

  /** Unless it is `fixed`, the actor is left asleep with its velocity, so that physics takes it up only for a crash. */
  #carry(actor: Actor, track: ScenarioTrack, step: number, fixed: boolean): void {
    const positions = track.position.data, velocities = track.velocity.data, heading = track.heading.data[step];
    place[0] = positions[2 * step];
    place[1] = positions[2 * step + 1];
    velocity[0] = velocities[2 * step];
    velocity[1] = velocities[2 * step + 1];
    this.#fastest = Math.max(this.#fastest, velocity[0] ** 2 + velocity[1] ** 2);
    if (actor.awake) {
      actor.setStatic();
      actor.pitch = actor.roll = 0;
    }
    actor.fixed = true;
    this.#engine.carry(actor, place, heading, velocity);
    actor.fixed = fixed;
  }

  #remove(part: Part, actor: Actor): void {
    if (actor.cell >= 0) this.#engine.remove(actor);
    part.actor = part.driver = null;
  }

  #add(part: Part, step: number): void {
    const { track, kind } = part, { config } = this.#host, { data } = track.position;
    const position: Vec2 = [data[2 * step], data[2 * step + 1]], heading = track.heading.data[step];
    const size = sizeAt(track, step);
    if (kind === "vehicle") return this.#addVehicle(part, step, position, heading, size);
    const options = { ...config.use_bounding_box || kind === "booth" ? size : {}, id: track.id };
    const fixed = config.static_traffic_object || kind === "booth";
    part.actor = this.#engine.addObject(kind, position, heading, { ...options, fixed });
    part.actor.crosswise = kind === "cyclist" && !config.use_bounding_box;
    if (part.moves) this.#carry(part.actor, track, step, config.set_static);
  }

  #addVehicle(part: Part, step: number, position: Vec2, heading: number, size: RecordedSize): void {
    const { track } = part, { config } = this.#host, agent = this.#agent, [ahead, left] = agent.toLocal(position);
    const inTheWay = Math.abs(ahead) < CLEAR_AHEAD && Math.abs(left) < CLEAR_ASIDE;
    if (inTheWay && config.filter_overlapping_car && !(agent.policy instanceof ReplayEgoCarPolicy)) return;
    const { length = null, width = null, height = null } = size;
    if (size.swapped && config.use_bounding_box) this.#host.swapped(track);
    const model = config.default_vehicle_in_traffic || length === null ? "default" : modelOf(track, length);
    const settings: VehicleSpec = { ...usualSpec(model), spawn_position_heading: [position, heading] };
    if (config.use_bounding_box) Object.assign(settings, { length, width, height, random_color: true });
    if (config.top_down_show_real_size) Object.assign(settings, { top_down_length: length, top_down_width: width });
    const car = part.actor = this.#engine.addVehicle(settings, { id: track.id });
    this.#carry(car, track, step, config.set_static);

    if (config.reactive_traffic && isBehind(car, agent)) this.#handOver(part, step);
  }

  /** Lets IDM drive a car along the rest of its track, unless it is parked or has hardly any way left to go. */
  #handOver(part: Part, step: number): void {
    const car = part.actor as Vehicle, lost = part.valid.indexOf(0, step), end = lost < 0 ? part.valid.length : lost;
    const points = validPositions(part.track, step, end), [x, y] = points.at(-1)!;
    if (norm(x - car.x, y - car.y) <= REACT_TRAVEL || isParked(part.track)) return;
    car.fixed = false;
    part.from = end;
    part.driver = new TrajectoryIDMPolicy(car, car.seed, new RecordedPath(points, car.headingTheta));
    this.#engine.setPolicy(car, part.driver);
  }

  /** Hands over the replayed cars that are about to run into the agent, or into a car that reacts to it. */
  #alert(step: number): void {
    const live = [this.#agent, ...this.#parts.flatMap(({ driver }) => driver?.vehicle ?? [])];
    for (const part of this.#parts) {
      const { actor, track } = part;
      if (part.kind !== "vehicle" || actor === null || actor.policy !== null || actor.cell < 0) continue;
      const threatens = (car: Vehicle): boolean => isBehind(actor, car) && runsInto(actor, track, step, car);
      if (actor.speed > 0 && live.some(threatens)) this.#handOver(part, step);
    }
  }

  exchange(tape: Tape): void {
    this.#fastest = tape.number(this.#fastest);
    for (const part of this.#parts) {
      part.actor = tape.value(part.actor);
      part.driver = tape.value(part.driver);
      part.from = tape.value(part.from);
    }
    for (const light of this.#engine.lights) light.state = tape.value(light.state);
  }
}
