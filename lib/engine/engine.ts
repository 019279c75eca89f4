import { ArgumentError, ConfigError, describe } from "../core/errors.ts";
import { Random } from "../core/random.ts";
import { didYouMean, quoteAll } from "../core/suggest.ts";
import type { Tape } from "../core/tape.ts";
import type { Vec2 } from "../geometry/vector.ts";
import { RoadMap } from "../map/road_map.ts";
import type { BodySpec } from "../physics/body.ts";
import { BodyGrid } from "../physics/body_grid.ts";
import { PlanarSolver } from "../physics/planar/planar_solver.ts";
import { PhysicsWorld } from "../physics/world.ts";
import { Actor } from "./actor.ts";
import type { BaseConfig } from "./config.ts";
import type { TrafficLight } from "./lights.ts";
import { OBJECT_MODELS, type ObjectKind } from "./objects.ts";
import { Occupancy } from "./occupancy.ts";
import { type BasePolicy, readPair } from "./policy.ts";
import type { Sensor } from "./sensor.ts";
import { solverFor } from "./solvers.ts";
import { standAtStart } from "./start.ts";
import { Vehicle } from "./vehicle.ts";
import type { VehicleSpec } from "./vehicle_config.ts";

/** Something that runs a part of an episode, such as the traffic, the lights or a replay. */
export interface Director {
  /** Called before the policies act. */
  beforeStep?(): void;
  /** Called after physics has moved the actors. Replays place theirs here, with `engine.carry`. */
  afterMove?(): void;
  /** Called once every actor has been located. */
  afterStep?(): void;
  /** Saves or restores its state. */
  exchange(tape: Tape): void;
}

/** Rules of the road that IDM drivers obey, such as lights and signs. */
export interface TrafficRules {
  /** The throttle that a vehicle may use, given the one that it wants. */
  limit?(vehicle: Vehicle, throttle: number): number;
  /** The whole action of a vehicle that would cruise at this speed, where the rules decide its path too. */
  drive?(vehicle: Vehicle, cruiseKmH: number): Vec2;
}

/** A place and an attitude that a sensor can be mounted on. Every actor is one. */
export interface Mount {
  /** In metres. */
  readonly x: number;
  /** In metres. */
  readonly y: number;
  /** In metres. */
  readonly z: number;
  /** Radians, anticlockwise from x. */
  readonly headingTheta: number;
  /** Radians, nose up. */
  readonly pitch: number;
  /** Radians, left side up. */
  readonly roll: number;
}

/** Options of `engine.addObject`. Sizes replace those of the kind. */
export interface ObjectOptions extends Partial<Pick<BodySpec, "length" | "width" | "height" | "mass">> {
  /** Its name. By default its kind and a number. */
  id?: string;
  /** Whether nothing can push it. */
  fixed?: boolean;
}

/** The world of one env: a map, and all that moves on it. */
export class Engine {
  readonly #grid = new BodyGrid();
  /** The env's config. */
  readonly config: BaseConfig;
  /** The world's own frame, to mount a sensor on. */
  readonly origin: Mount = Object.freeze({ x: 0, y: 0, z: 0, headingTheta: 0, pitch: 0, roll: 0 });
  /** The sensors, by name. */
  readonly sensors: Map<string, Sensor> = new Map();
  /**
   * The vehicle settings of the agent whose observation is being made. Observations take their sizes from it.
   * @internal
   */
  observed!: VehicleSpec;
  /** The map of this episode. */
  map: RoadMap = RoadMap.EMPTY;
  /** The scenario's seed. */
  seed: number = 0;
  /** Steps since the reset. */
  episodeStep: number = 0;
  /** The node that routes lead to by default, if the map has one. */
  exit: string | null = null;
  /** Whether actors find the lane that they are in. Otherwise each one's `lane` is null. */
  findsLanes: boolean = true;
  /** The generator behind the sensors' noise. */
  noise: Random = new Random(0);
  /** The vehicles of the agents that are driving, by agent id. */
  agents: Map<string, Vehicle> = new Map();
  /** The traffic lights. */
  lights: readonly TrafficLight[] = [];
  /**
   * The rules that IDM drivers obey, if there are any.
   * @internal
   */
  rules: TrafficRules | null = null;
  /** What runs this episode, in the order called. */
  directors: Director[] = [];
  /**
   * The bodies, and their spatial index.
   * @internal
   */
  world: PhysicsWorld<Actor> = new PhysicsWorld<Actor>(new PlanarSolver(), true, this.#grid);
  /**
   * Who is in each lane.
   * @internal
   */
  occupancy: Occupancy = new Occupancy(0);
  /** The actors whose policies act. */
  #driven: Actor[] = [];
  #seeds = new Random(0);
  #serial = 0;
  /** Whether any actor was ever given its id, so that one made from a serial may be taken. */
  #idsGiven = false;

  /** An empty world. */
  constructor(config: BaseConfig) {
    this.config = config;
  }

  /** Every actor, in the order added. */
  get actors(): readonly Actor[] {
    return this.world.bodies;
  }

  /** The length of one step, in seconds. */
  get stepSeconds(): number {
    return this.config.physics_world_step_size * this.config.decision_repeat;
  }

  /** The agent that views follow: `prefer_track_agent` while it drives, and otherwise the first. */
  get trackedAgent(): Vehicle | null {
    const preferred = this.config.prefer_track_agent;
    return (preferred === null ? null : this.agents.get(preferred)) ?? this.agents.values().next().value ?? null;
  }

  /** The sensor of this name. */
  getSensor<S extends Sensor = Sensor>(name: string): S {
    const sensor = this.sensors.get(name);
    if (sensor) return sensor as S;
    const known = [...this.sensors.keys()], hint = didYouMean(String(name), known);
    throw new ConfigError(`Cannot find the sensor ${describe(name)}: the sensors are ${quoteAll(known)}.${hint}`);
  }

  /**
   * Empties the world, and starts an episode on a map. `focus` is a point near where the action will be.
   * @internal
   */
  begin(map: RoadMap, seed: number, focus?: Readonly<Vec2>): void {
    const { config } = this;
    this.#clear(map, new PhysicsWorld(solverFor(config, map, focus), !config.disable_collision, this.#grid));
    this.seed = seed;
    this.#seeds = new Random(seed);
    const exits = map.blocks.at(-1)?.exits ?? [];
    this.exit = exits.length > 0 ? new Random(seed).choice(exits).to : null;
    for (const { x, y, cos, sin, halfLength, halfWidth } of map.booths) {
      this.addObject("booth", [x, y], Math.atan2(sin, cos), {
        length: 2 * halfLength,
        width: 2 * halfWidth,
        fixed: true,
      });
    }
  }

  #clear(map: RoadMap, world: PhysicsWorld<Actor>): void {
    this.world.close();
    this.world = world;
    this.map = map;
    this.occupancy = new Occupancy(map.lanes.length);
    this.agents = new Map();
    this.lights = [];
    this.rules = null;
    this.directors = [];
    this.#driven = [];
    this.episodeStep = this.#serial = 0;
  }

  /** The next of the scenario's seeds for actors. MetaDrive spends one on everything that it spawns. */
  drawSeed(): number {
    return this.#seeds.randint(0, 65536);
  }

  /** Adds a vehicle at the start that its spec gives. It stands still until it has a policy, or is hit. */
  addVehicle(spec: VehicleSpec, { id, seed = this.drawSeed() }: { id?: string; seed?: number } = {}): Vehicle {
    const vehicle = new Vehicle(this, this.#serial, this.#idFor("vehicle", id), spec, seed);
    standAtStart(vehicle);
    if (spec.navigation_module !== null) vehicle.navigation = new spec.navigation_module(vehicle);
    this.#add(vehicle);
    if (spec.spawn_velocity) vehicle.setVelocity(spec.spawn_velocity, { inLocalFrame: spec.spawn_velocity_car_frame });
    return vehicle;
  }

  /** Adds a person or an object, centred on `position`. */
  addObject(kind: ObjectKind, position: Readonly<Vec2>, heading: number, options: ObjectOptions = {}): Actor {
    const model = OBJECT_MODELS[kind], { fixed = false } = options, id = this.#idFor(kind, options.id);
    const { length = model.length, width = model.width, height = model.height, mass = model.mass } = options;
    const body = { length, width, height, mass, drag: model.drag };
    const actor = new Actor(this, this.#serial, id, kind, body, model.colour);
    [actor.x, actor.y] = position;
    actor.face(heading);
    actor.fixed = fixed;
    this.#add(actor);
    return actor;
  }

  #idFor(kind: string, given: string | undefined): string {
    this.#idsGiven ||= given !== undefined;
    let id = given ?? `${kind}${this.#serial}`;
    while (given === undefined && this.#idsGiven && this.actors.some((actor) => actor.id === id)) id += "_";
    return id;
  }

  #add(actor: Actor): void {
    this.#serial++;
    this.world.add(actor);
    this.placed(actor);
  }

  /** Whether an actor is in this episode. */
  holds(actor: Actor): boolean {
    return actor?.engine === this && this.actors.includes(actor);
  }

  /** Takes an actor out of the world. */
  remove(actor: Actor): void {
    if (!this.holds(actor)) {
      throw new ArgumentError(`Cannot remove ${describe(actor?.id ?? actor)}: it is not an actor of this episode.`);
    }
    this.setPolicy(actor, null);
    this.occupancy.remove(actor);
    this.world.remove(actor);
  }

  /** Hands an actor to a policy, which acts from the next step on. With null, its controls stay as they are. */
  setPolicy(actor: Actor, policy: BasePolicy<Actor> | null): void {
    const place = this.#driven.indexOf(actor);
    actor.policy = policy;
    if (policy === null && place >= 0) this.#driven = this.#driven.toSpliced(place, 1);
    if (policy !== null && place < 0) this.#driven.push(actor);
    if (policy !== null) this.world.wake(actor);
  }

  /**
   * Takes up a pose that was set by hand.
   * @internal
   */
  placed(actor: Actor, jumped: boolean = true): void {
    if (actor.cell < 0) return;
    this.world.place(actor);
    actor.locate(jumped);
    this.occupancy.update(actor);
  }

  /** Puts a fixed actor at its next recorded pose, as if it had driven there. */
  carry(actor: Actor, position: Readonly<Vec2>, heading: number, velocity: Readonly<Vec2>): void {
    actor.x = position[0];
    actor.y = position[1];
    actor.vx = velocity[0];
    actor.vy = velocity[1];
    actor.face(heading);
    this.placed(actor, false);
  }

  /**
   * The first stage of a step: every policy picks an action.
   * @internal
   */
  act(): void {
    const { directors } = this;
    this.episodeStep++;
    for (let i = 0; i < directors.length; i++) directors[i].beforeStep?.();
    const driven = this.#driven;
    for (let i = 0; i < driven.length; i++) {
      const actor = driven[i], { policy } = actor;
      // The policy comes first, so that what it observes still has the last step's turn.
      const action = policy?.act() ?? null;
      actor.markStart();
      if (action === null) continue;
      const plain = Array.isArray(action) && action.length === 2 && Number.isFinite(action[0] + action[1]);
      const pair = plain ? action : readPair(action, `Cannot use what ${policy!.name}.act() returned`);
      actor.applyAction(pair[0], pair[1]);
    }
  }

  /**
   * The second stage: physics moves the actors.
   * @internal
   */
  move(): void {
    const { directors } = this;
    this.world.step(this.config.physics_world_step_size, this.config.decision_repeat);
    for (let i = 0; i < directors.length; i++) directors[i].afterMove?.();
  }

  /**
   * The third stage: each actor that moved finds its lane.
   * @internal
   */
  locate(): void {
    const { directors, occupancy } = this, { awake } = this.world;
    for (let i = 0; i < awake.length; i++) {
      awake[i].locate(false);
      occupancy.update(awake[i]);
    }
    for (let i = 0; i < directors.length; i++) directors[i].afterStep?.();
  }

  /** Saves or restores the whole world. */
  exchange(tape: Tape): void {
    const world = tape.value(this.world), map = tape.value(this.map);
    if (tape.restoring) {
      for (const actor of this.actors) actor.listedIn = null;
      if (world !== this.world) this.#clear(map, world);
      else this.occupancy = new Occupancy(map.lanes.length);
    }
    this.seed = tape.value(this.seed);
    this.episodeStep = tape.value(this.episodeStep);
    this.exit = tape.value(this.exit);
    this.noise = tape.data(this.noise);
    this.agents = tape.data(this.agents);
    this.lights = tape.value(this.lights);
    this.rules = tape.value(this.rules);
    this.directors = tape.list(this.directors);
    this.#driven = tape.list(this.#driven);
    this.#seeds = tape.data(this.#seeds);
    this.#serial = tape.value(this.#serial);
    world.exchange(tape);
    for (const director of this.directors) director.exchange(tape);
    for (const sensor of this.sensors.values()) sensor.exchange(tape);
    if (!tape.restoring) return;
    for (const actor of this.actors) {
      actor.listedIn = null;
      this.occupancy.update(actor);
    }
  }

  /** Empties the world, and frees what physics and the sensors hold. */
  close(): void {
    this.#clear(RoadMap.EMPTY, new PhysicsWorld(new PlanarSolver(), true, this.#grid));
    for (const sensor of this.sensors.values()) sensor.close();
  }
}
