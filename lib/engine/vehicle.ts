import type { Tape } from "../core/tape.ts";
import { radians } from "../geometry/angles.ts";
import { clamp, type Vec2 } from "../geometry/vector.ts";
import { type Lane, LanePoint } from "../map/lane.ts";
import { Mark } from "../map/marks.ts";
import { Chassis, type ChassisSpec } from "../physics/chassis.ts";
import { Actor, type ActorKind, type Colour } from "./actor.ts";
import type { Engine } from "./engine.ts";
import type { BaseNavigation } from "./navigation.ts";
import type { VehicleSettings, VehicleSpec } from "./vehicle_config.ts";
import { drawDynamics, VEHICLE_MODELS, type VehicleModel } from "./vehicle_models.ts";

/** The impulse at each wheel that slows a coasting car, in N s. */
const ROLLING_BRAKE = 2;

/** A car off the road that moves less than this many metres in a step does not look for a lane. */
const PARKED = 0.01;

const SPECIAL_PAINT: Colour = [20, 175, 105];
const MODEL_PAINT: Record<VehicleModel["name"], Colour> = {
  s: [240, 180, 50],
  m: [70, 140, 220],
  l: [205, 210, 218],
  xl: [150, 115, 200],
  default: [215, 70, 60],
};
// deno-fmt-ignore
const RANDOM_PAINT: readonly Colour[] = [
  [50, 125, 205], [235, 150, 35], [215, 85, 45], [205, 120, 190], [200, 150, 105],
  [245, 170, 220], [175, 180, 190], [235, 215, 60], [95, 185, 235], [135, 105, 215],
];

const scratch = new LanePoint();

function chassisOf(model: VehicleModel, config: VehicleSettings): Chassis {
  const length = config.length ?? model.length, width = config.width ?? model.width;
  // The wheels move with the body's corners, except on MetaDrive's own resizable model, whose handling must carry over.
  const kept = config.vehicle_model === "varying_dynamics";
  const longer = kept ? 1 : length / model.length, wider = kept ? 1 : width / model.width;
  const spec: ChassisSpec = {
    length,
    width,
    height: config.height ?? model.height,
    mass: config.mass ?? model.mass,
    frontAxle: model.frontAxle * longer,
    rearAxle: model.rearAxle * longer,
    halfTrack: model.halfTrack * wider,
    wheelRadius: model.wheelRadius,
    lift: model.lift,
  };
  return new Chassis(spec, config.no_wheel_friction ? 0 : config.wheel_friction);
}

function settingsOf(spec: VehicleSpec, seed: number): VehicleSettings {
  const drawn = drawDynamics(VEHICLE_MODELS[spec.vehicle_model], seed);
  return {
    ...spec,
    max_engine_force: spec.max_engine_force ?? drawn.max_engine_force,
    max_brake_force: spec.max_brake_force ?? drawn.max_brake_force,
    max_steering: spec.max_steering ?? drawn.max_steering,
    wheel_friction: spec.wheel_friction ?? drawn.wheel_friction,
    max_speed_km_h: spec.max_speed_km_h ?? drawn.max_speed_km_h,
  };
}

/** A car: an agent's, or one in traffic. */
export class Vehicle extends Actor {
  /** Its kind of car. */
  readonly model: VehicleModel;
  /** Its own config, with the dynamics that the seed drew. */
  readonly config: VehicleSettings;
  /** The seed that drew them. */
  readonly seed: number;
  /** What keeps it on its route. It is null where `navigation_module` is. */
  navigation!: BaseNavigation;
  /** The steering of its last action, from -1 (right) to 1 (left). */
  steering: number = NaN;
  /** The throttle of its last action, from -1 (full brake) to 1. */
  throttleBrake: number = NaN;
  /** Where it was before the last step. */
  readonly last: { x: number; y: number; cos: number; sin: number } = { x: NaN, y: NaN, cos: NaN, sin: NaN };
  /** The {@linkcode Mark} bits under it, or -1 until someone asks. */
  #marks = -1;

  /** Use `env.spawn`, or the engine's `addVehicle`. */
  constructor(engine: Engine, serial: number, id: string, spec: VehicleSpec, seed: number) {
    const model = VEHICLE_MODELS[spec.vehicle_model], config = settingsOf(spec, seed);
    const chassis = chassisOf(model, config), { length, width, height, mass } = chassis.spec;
    const paint = spec.random_color ? RANDOM_PAINT[seed % RANDOM_PAINT.length] : MODEL_PAINT[model.name];
    const colour = spec.use_special_color ? SPECIAL_PAINT : paint;
    super(engine, serial, id, "vehicle", { length, width, height, mass, chassis }, colour);
    this.model = model;
    this.config = config;
    this.seed = seed;
    this.navigation = null!;
    this.steering = this.throttleBrake = 0;
    this.brake = ROLLING_BRAKE;
  }

  /** Its last action, as `[steering, throttle]`. */
  get currentAction(): Vec2 {
    return [this.steering, this.throttleBrake];
  }

  /** Where it was before the last step. */
  get lastPosition(): Vec2 {
    return [this.last.x, this.last.y];
  }

  /** Whether it touched another vehicle in the last step. */
  get crashVehicle(): boolean {
    return this.touching.length > 0 && this.#touched("vehicle");
  }

  /** Whether it touched a cone, a warning sign or a barrier in the last step. */
  get crashObject(): boolean {
    return this.touching.length > 0 && this.#touched("cone", "warning", "barrier");
  }

  /** Whether it touched a pedestrian or a cyclist in the last step. */
  get crashHuman(): boolean {
    return this.touching.length > 0 && this.#touched("pedestrian", "cyclist");
  }

  /** Whether it touched a toll booth in the last step. */
  get crashBuilding(): boolean {
    return this.touching.length > 0 && this.#touched("booth");
  }

  /** Whether it is over a kerb. */
  get crashSidewalk(): boolean {
    return this.isOn(Mark.KERB);
  }

  /** Whether it is over a solid white line. */
  get onWhiteContinuousLine(): boolean {
    return this.isOn(Mark.WHITE_LINE);
  }

  /** Whether it is over a solid yellow line. */
  get onYellowContinuousLine(): boolean {
    return this.isOn(Mark.YELLOW_LINE);
  }

  /** Whether it is over a dash of a broken line. */
  get onBrokenLine(): boolean {
    return this.isOn(Mark.BROKEN_LINE);
  }

  /** Whether it is over the edge of a crosswalk. */
  get onCrosswalk(): boolean {
    return this.isOn(Mark.CROSSWALK);
  }

  /** Whether its centre is beyond either edge of its route. */
  get outOfRoute(): boolean {
    return this.navigation !== null && (this.navigation.distToLeftSide < 0 || this.navigation.distToRightSide < 0);
  }

  /** Whether it is faster than its lane allows. */
  get overspeed(): boolean {
    return this.speedKmH > (this.lane?.speedLimit ?? Infinity);
  }

  #touched(...kinds: ActorKind[]): boolean {
    return this.contacts.some((other) => kinds.includes(other.kind));
  }

  /** Whether it is over any of these {@linkcode Mark} bits. */
  isOn(marks: number): boolean {
    if (this.#marks < 0) this.#marks = this.engine.map.marks.under(this);
    return (this.#marks & marks) !== 0;
  }

  /** How it points against a lane: 0.5 along it, 0 square to its left, and 1 square to its right. */
  headingDiff(lane: Lane): number {
    const at = lane === this.lane ? this.at : scratch;
    if (at === scratch) lane.project(this, scratch);
    return clamp(this.cos * at.sin - this.sin * at.cos, -1, 1) / 2 + 0.5;
  }

  /** Sets the wheels, the engine and the brakes for the coming step. Both values are clipped to [-1, 1]. */
  override applyAction(steering: number, throttle: number): void {
    const { config } = this, pedal = clamp(throttle, -1, 1);
    this.steering = clamp(steering, -1, 1);
    this.throttleBrake = pedal;
    this.steerAngle = this.steering * radians(config.max_steering);
    if (pedal < 0 && !config.enable_reverse) {
      this.engineForce = 0;
      this.brake = -pedal * config.max_brake_force;
    } else {
      this.engineForce = pedal > 0 && this.speedKmH > config.max_speed_km_h ? 0 : pedal * config.max_engine_force;
      this.brake = pedal < 0 ? 0 : ROLLING_BRAKE;
    }
  }

  /** Notes where it is, as the place that the coming step starts from. */
  override markStart(): void {
    const { last } = this;
    last.x = this.x;
    last.y = this.y;
    last.cos = this.cos;
    last.sin = this.sin;
  }

  /** {@inheritDoc} */
  override locate(jumped: boolean): void {
    this.#marks = -1;
    if (jumped) this.markStart();
    if (this.navigation !== null) this.navigation.update(jumped);
    else this.findLane(jumped);
  }

  /** Takes the lane under it that runs its way, with no regard to a route. Off the road, it keeps its last lane. */
  findLane(jumped: boolean = true): void {
    const { at, last } = this, { map, findsLanes } = this.engine;
    if (!findsLanes) return;
    if (!jumped && !this.onLane && Math.abs(this.x - last.x) + Math.abs(this.y - last.y) < PARKED) return;
    if (!jumped && this.onLane && this.staysInLane() && at.cos * this.cos + at.sin * this.sin > 0) return;
    this.onLane = map.laneAt(this) !== null;
    const lane = this.onLane ? map.laneAt(this, this) : null;
    this.lane = lane ?? this.lane;
    this.lane?.project(this, this.at);
  }

  /** {@inheritDoc} */
  override exchange(tape: Tape): void {
    super.exchange(tape);
    const { last } = this;
    last.x = tape.number(last.x);
    last.y = tape.number(last.y);
    last.cos = tape.number(last.cos);
    last.sin = tape.number(last.sin);
    this.steering = tape.number(this.steering);
    this.throttleBrake = tape.number(this.throttleBrake);
    this.navigation?.exchange(tape);
    if (tape.restoring) this.#marks = -1;
  }
}
