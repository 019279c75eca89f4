/** Actors that the user places, from the `actors` key or with `env.spawn`. */
import { Config, type Overrides } from "../core/config.ts";
import { ConfigError } from "../core/errors.ts";
import { BOOLEAN, integer, listOf, number, oneOf, optional, type Rule, STRING } from "../core/rules.ts";
import type { Tape } from "../core/tape.ts";
import type { Vec2 } from "../geometry/vector.ts";
import type { LaneIndex } from "../map/lane.ts";
import type { Actor, ActorKind } from "./actor.ts";
import { CLASS_REF, type ClassRef, resolveClass } from "./classes.ts";
import { defaultVehicleConfig, GROUP, LANE_INDEX, overrideVehicle, POINT, vehicleSpecOf } from "./config_rules.ts";
import type { Director, Engine } from "./engine.ts";
import { IDMPolicy } from "./idm_policy.ts";
import { NodeNetworkNavigation } from "./node_navigation.ts";
import { OBJECT_MODELS } from "./objects.ts";
import { BasePolicy, type PolicyClass } from "./policy.ts";
import { configuredLane } from "./start.ts";
import type { VehicleConfig, VehicleSpec } from "./vehicle_config.ts";
import { WaypointPolicy } from "./waypoint_policy.ts";

/** An actor to place. Give either `lane` or `position`. */
export interface ActorSpec {
  /** What it is. A vehicle by default. */
  kind?: ActorKind;
  /** Its name. By default its kind and a number. */
  id?: string;
  /** The lane that it starts in. */
  lane?: LaneIndex;
  /** Metres along that lane. 0 by default. */
  longitude?: number;
  /** Metres to the right of that lane's centre line. 0 by default. */
  lateral?: number;
  /** Where it starts, in place of a lane. */
  position?: Readonly<Vec2>;
  /** The way that it faces, in radians. By default along its lane, or else towards its first waypoint. */
  heading?: number;
  /** The speed that it starts with, and that a built-in policy then holds, in m/s. */
  speed?: number;
  /** For a vehicle: the node where its route ends. */
  destination?: string;
  /** Points for `WaypointPolicy` to take it through. */
  waypoints?: readonly Readonly<Vec2>[];
  /** What drives it. By default `WaypointPolicy` if it has waypoints, or else `IDMPolicy` for a vehicle. */
  policy?: ClassRef<PolicyClass> | null;
  /** Nothing can move it. */
  static?: boolean;
  /** In the `actors` key: the step after which it appears. 0 by default. */
  start_step?: number;
  /** For a vehicle: any keys of `vehicle_config`. */
  vehicle_config?: Overrides<VehicleConfig>;
}

const RULES: Record<keyof ActorSpec, Rule> = {
  kind: oneOf("vehicle", ...Object.keys(OBJECT_MODELS)),
  id: STRING,
  lane: LANE_INDEX,
  longitude: number(-1e6, 1e6),
  lateral: number(-1e6, 1e6),
  position: POINT,
  heading: number(),
  speed: number(0, 300),
  destination: STRING,
  waypoints: listOf(POINT),
  policy: optional(CLASS_REF),
  static: BOOLEAN,
  start_step: integer(0),
  vehicle_config: GROUP,
};

/** An {@linkcode ActorSpec} that has been checked as far as it can be without a map. */
export interface Placement {
  readonly spec: ActorSpec;
  readonly policy: PolicyClass | null;
  readonly vehicle: VehicleSpec | null;
}

/** Checks what the user gave under `key`. */
export function checkPlacement(spec: ActorSpec, key: string): Placement {
  const template = new Config(Object.fromEntries(Object.keys(RULES).map((name) => [name, null]))).registerRules(RULES);
  new Config({ [key]: template }).update({ [key]: spec }, { allowAddNewKey: false, owner: "an actor" });
  const car = (spec.kind ?? "vehicle") === "vehicle";
  if ((spec.lane === undefined) === (spec.position === undefined)) {
    throw new ConfigError(`Cannot place ${key}: give either a lane or a position.`);
  }
  const needs = (owner: string, ...names: (keyof ActorSpec)[]): void => {
    const given = names.find((name) => spec[name] !== undefined);
    if (given) throw new ConfigError(`Cannot set "${key}.${given}": it is only for ${owner}.`);
  };
  if (!car) needs("a vehicle", "destination", "vehicle_config");
  if (!spec.lane) needs("an actor that starts in a lane", "longitude", "lateral");
  if (spec.static) needs("an actor that is not static", "speed", "waypoints");

  const usual = spec.waypoints ? WaypointPolicy : car && !spec.static ? IDMPolicy : null;
  const policy = spec.policy === undefined
    ? usual
    : spec.policy && resolveClass(spec.policy, BasePolicy, `${key}.policy`);
  if (!car && policy && (policy === IDMPolicy || policy.prototype instanceof IDMPolicy)) {
    throw new ConfigError(`Cannot set "${key}.policy": ${policy.name} drives only vehicles. Give it waypoints.`);
  }
  if (!car) return { spec, policy: policy || null, vehicle: null };
  const base = defaultVehicleConfig().update({ navigation_module: NodeNetworkNavigation, show_navi_mark: false });
  const vehicle = vehicleSpecOf(overrideVehicle(base, spec.vehicle_config ?? {}, `${key}.vehicle_config`));
  return { spec, policy: policy || null, vehicle };
}

/** Adds the actor of a checked spec. */
export function place(engine: Engine, { spec, policy: Policy, vehicle }: Placement): Actor {
  const { id, kind = "vehicle", longitude = 0, lateral = 0, speed, waypoints } = spec;
  if (id !== undefined && engine.actors.some((actor) => actor.id === id)) {
    throw new ConfigError(`Cannot place the actor ${JSON.stringify(id)}: another has that id.`);
  }
  const lane = spec.lane && configuredLane(engine.map, spec.lane, "the lane");
  const [x, y] = lane?.position(longitude, lateral) ?? spec.position!;
  const aim = waypoints?.find((point) => point[0] !== x || point[1] !== y);
  const heading = spec.heading ?? lane?.headingThetaAt(longitude) ?? (aim ? Math.atan2(aim[1] - y, aim[0] - x) : 0);
  const actor = kind !== "vehicle" ? engine.addObject(kind, [x, y], heading, { id }) : engine.addVehicle({
    ...vehicle!,
    ...lane && spec.heading === undefined
      ? { spawn_lane_index: lane.index, spawn_longitude: longitude, spawn_lateral: lateral }
      : { spawn_position_heading: [[x, y], heading] },
    destination: spec.destination ?? vehicle!.destination,
    navigation_module: engine.map.lanes.length > 0 ? vehicle!.navigation_module : null,
  }, { id });
  if (spec.static || kind === "booth") actor.setStatic();
  if (speed !== undefined) actor.setVelocity([speed, 0], { inLocalFrame: true });
  if (Policy === null) return actor;
  const policy = new Policy(actor as never, engine.drawSeed());
  if (policy instanceof IDMPolicy && speed) policy.normalSpeed = speed * 3.6;
  if (policy instanceof WaypointPolicy) {
    Object.assign(policy, { waypoints: waypoints ?? [], speed: speed || policy.speed });
  }
  engine.setPolicy(actor, policy);
  return actor;
}

/** Places each of the `actors` key's entries at its step. */
export class Script implements Director {
  readonly #engine: Engine;
  readonly #placements: readonly Placement[];

  constructor(engine: Engine, placements: readonly Placement[]) {
    this.#engine = engine;
    this.#placements = placements;
    // A wrong lane should show at the reset, and not half-way through the episode.
    for (const { spec } of placements) if (spec.lane) configuredLane(engine.map, spec.lane, "the lane");
    this.afterStep();
  }

  afterStep(): void {
    for (const placement of this.#placements) {
      if ((placement.spec.start_step ?? 0) === this.#engine.episodeStep) place(this.#engine, placement);
    }
  }

  exchange(_tape: Tape): void {}
}
