import { ArgumentError, describe, StateError } from "../core/errors.ts";
import { checkByRules } from "../core/options.ts";
import { number } from "../core/rules.ts";
import { checkOptions } from "../core/suggest.ts";
import type { Tape } from "../core/tape.ts";
import { BaseSensor } from "./base_sensor.ts";
import { Camera, type CameraConfig } from "./camera/camera.ts";
import { CAR_DEFAULTS, CAR_RULES, type CarConfig } from "./car_config.ts";
import {
  curvature2steering,
  curvature2tireangle,
  type DynamicsState,
  State,
  StateDynamics,
  tireangle2curvature,
  updateWithPerfectController,
} from "./dynamics.ts";
import { EventCamera } from "./events/event_camera.ts";
import type { EventCameraConfig } from "./events/event_config.ts";
import { Lidar, type LidarConfig } from "./lidar/lidar.ts";
import type { ObjectMesh } from "./object_mesh.ts";
import { RecordedPath, type Station } from "./recorded_path.ts";
import { settingsOf } from "./settings.ts";
import type { Trace } from "./trace.ts";
import { itemOf, type Vec, vectorOf } from "./utils/arguments.ts";
import { type LatLongYaw, offsetPose, relativePose } from "./utils/frames.ts";
import type { World } from "./world.ts";

/** Takes the recorded car's state at a reset, and gives the state to start from. */
export type InitialDynamics = (x: number, y: number, yaw: number, steering: number, speed: number) => Vec;

/** Cars further apart than this many seconds of the trace do not see each other. */
const SIGHT = 30;

/** A simulated car, and the recorded car that is level with it, which VISTA calls the human. */
export class Car {
  /** A name that no other car in its world has. */
  readonly id: string;
  /** Its world. */
  readonly parent: World;
  /** Its build. */
  readonly config: Readonly<CarConfig>;
  /** Its sensors, in the order of their spawning. */
  readonly sensors: BaseSensor<unknown, object>[] = [];
  /** Its pose as seen from `humanDynamics`. Sensors read it, so updating it moves their view. */
  readonly relativeState: State = new State();
  /** Its own state. The origin is where the recorded car was at the last reset. */
  readonly egoDynamics: StateDynamics;
  /** The recorded car's state at the nearest frame. */
  readonly humanDynamics: StateDynamics;
  /** What each sensor gave at the last `stepSensors`, by its name. */
  observations: Record<string, unknown> = {};
  /** What the sensors of other cars see of it. Without a mesh they see nothing. */
  mesh: ObjectMesh | null = null;
  #path: RecordedPath | null = null;
  #station: Station = { index: 0, pose: [0, 0, 0], since: 0 };
  #startIndex = 0;
  #timestamp = 0;
  #done = false;
  readonly #seen = new Set<string>();

  /** Use `world.spawnAgent`. */
  constructor(world: World, config: Partial<CarConfig> = {}) {
    this.config = settingsOf("a car", CAR_DEFAULTS, CAR_RULES, config);
    this.parent = world;
    this.id = `car${world.agents.length}`;
    this.egoDynamics = new StateDynamics({ wheelBase: this.wheelBase, speedBound: [0, Infinity] });
    this.humanDynamics = this.egoDynamics.copy();
  }

  /** Adds a camera. */
  spawnCamera(config: Partial<CameraConfig> = {}): Camera {
    return this.attach(new Camera(this, config));
  }

  /** Adds a lidar. */
  spawnLidar(config: Partial<LidarConfig> = {}): Lidar {
    return this.attach(new Lidar(this, config));
  }

  /** Adds an event camera. */
  spawnEventCamera(config: Partial<EventCameraConfig> = {}): EventCamera {
    return this.attach(new EventCamera(this, config));
  }

  /** Adds any sensor that was made for this car, and returns it. */
  attach<Sensor extends BaseSensor<unknown, object>>(sensor: Sensor): Sensor {
    if (!(sensor instanceof BaseSensor) || sensor.parent !== this) {
      throw new ArgumentError(`Cannot attach ${describe(sensor)}: expected a BaseSensor that was made for ${this.id}.`);
    }
    if (this.sensors.some(({ name }) => name === sensor.name)) {
      throw new ArgumentError(`Cannot attach a second sensor named "${sensor.name}" to ${this.id}.`);
    }
    if (this.#path) sensor.reset();
    this.sensors.push(sensor);
    return sensor;
  }

  /** Puts it at a frame of a segment of a trace, each counted from 0, and runs its sensors unless told not to. */
  reset(
    traceIndex: number,
    segmentIndex: number,
    frameIndex: number,
    options: { initialDynamicsFn?: InitialDynamics | null; stepSensors?: boolean } = {},
  ): void {
    checkOptions("reset a car", options, ["initialDynamicsFn", "stepSensors"]);
    const trace = itemOf(this.parent.traces, traceIndex, "trace");
    const time = itemOf(itemOf(trace.segments, segmentIndex, "segment"), frameIndex, "frame");
    const path = new RecordedPath(trace, segmentIndex),
      station: Station = { index: frameIndex, pose: [0, 0, 0], since: time };
    const recorded = path.stateOf(station, this.wheelBase),
      start = options.initialDynamicsFn?.(...recorded) ?? recorded;
    this.egoDynamics.update(
      ...vectorOf(start, 5, "[x, y, yaw, steering, speed] from initialDynamicsFn") as DynamicsState,
    );
    this.#path = path;
    this.#startIndex = frameIndex;
    this.#settle(station, time, false);
    this.observations = {};
    for (const sensor of this.sensors) sensor.reset();
    if (options.stepSensors ?? true) this.stepSensors();
  }

  #settle(station: Station, time: number, done: boolean): void {
    this.#station = station;
    this.#timestamp = time;
    this.#done = done;
    this.humanDynamics.update(...this.#placed.stateOf(station, this.wheelBase));
    this.relativeState.update(...relativePose(this.egoDynamics.numpy(), station.pose));
  }

  get #placed(): RecordedPath {
    if (this.#path) return this.#path;
    throw new StateError(`Cannot use ${this.id} before it has a place in a trace: call world.reset() first.`);
  }

  /** Drives at `[curvature, speed]` for `dt` seconds, 1/30 by default. The sensors wait for `stepSensors`. */
  stepDynamics(action: Vec, options: { dt?: number } = {}): void {
    checkByRules("step a car", options, { dt: number(0) });
    const path = this.#placed, [curvature, speed] = vectorOf(action, 2, "an action [curvature, speed]");
    if (this.#done) throw new StateError(`Cannot step ${this.id}: it has reached the end of its segment. Reset it.`);
    updateWithPerfectController(
      [curvature2tireangle(curvature, this.wheelBase), speed],
      options.dt ?? 1 / 30,
      this.egoDynamics,
    );
    const { station, time, ended } = path.locate(this.#station, this.egoDynamics.numpy());
    this.#settle(station, time, ended);
  }

  /** Moves to the next frame exactly as the recorded car did, and runs the sensors. With none left, it is done. */
  stepDataset(): void {
    const { times, trace } = this.#placed, { index, pose } = this.#station, time = times[index + 1];
    if (time === undefined) this.#done = true;
    else {
      const controls = [curvature2tireangle(trace.fCurvature(time), this.wheelBase), trace.fSpeed(time)];
      this.egoDynamics.update(...pose, 0, 0);
      updateWithPerfectController(controls, time - times[index], this.egoDynamics);
      const { x, y, yaw } = this.egoDynamics;
      this.#settle({ index: index + 1, pose: [x, y, yaw], since: time }, time, false);
    }
    this.stepSensors();
  }

  /** Runs every sensor, and puts what it gives in `observations`. */
  stepSensors(): void {
    for (const other of this.parent.agents) {
      const pose = other !== this && other.mesh ? this.poseOf(other) : null;
      if (pose) this.#seen.add(other.id);
      else if (!this.#seen.delete(other.id)) continue;
      for (const sensor of this.sensors) sensor.updateSceneObject(other.id, pose && other.mesh, pose ?? [0, 0, 0]);
    }
    this.observations = Object.fromEntries(this.sensors.map((sensor) => [sensor.name, sensor.capture(this.timestamp)]));
  }

  /** Another car's pose, measured as `relativeState` is. It is `null` in another segment, or far away in this one. */
  poseOf(other: Car): LatLongYaw | null {
    const path = this.#path, theirs = other.#path;
    if (!path || theirs?.trace !== path.trace || theirs.segment !== path.segment) return null;
    if (Math.abs(other.timestamp - this.timestamp) > SIGHT) return null;
    const there = path.walk({ ...this.#station, pose: [0, 0, 0] }, other.frameIndex);
    return offsetPose(there.pose, other.relativeState.numpy());
  }

  /** Where a recording made at `recordedAt` was made from, measured as `relativeState` is, in a capture at `timestamp`. */
  recordedPose(recordedAt: number, timestamp: number = this.timestamp): LatLongYaw {
    const { trace, times } = this.#placed;
    return offsetPose(
      trace.motionBetween(times[this.frameIndex], this.timestamp),
      trace.motionBetween(timestamp, recordedAt),
    );
  }

  /** The recorded car's state at the frames about this one, from the reset on. `null` without `lookahead_road`. */
  get road(): DynamicsState[] | null {
    const { lookahead_road, road_buffer_size: size } = this.config, path = this.#placed;
    if (!lookahead_road) return null;
    const last = Math.min(this.frameIndex + Math.ceil(size / 2), path.times.length - 1);
    const stations = [path.walk(this.#station, Math.max(Math.min(this.#startIndex, this.frameIndex), last - size + 1))];
    while (stations.at(-1)!.index < last) stations.push(path.beside(stations.at(-1)!, 1)!);
    return stations.map((station) => path.stateOf(station, this.wheelBase));
  }

  /** Saves or restores its state and its sensors', for a snapshot. */
  exchange(tape: Tape): void {
    [this.#path, this.#station, this.observations] = tape.value(
      [this.#path, this.#station, this.observations] as const,
    );
    [this.#startIndex, this.#timestamp, this.#done] = tape.value(
      [this.#startIndex, this.#timestamp, this.#done] as const,
    );
    for (const dynamics of [this.egoDynamics, this.humanDynamics]) dynamics.update(...tape.value(dynamics.numpy()));
    this.relativeState.update(...tape.value(this.relativeState.numpy()));
    for (const sensor of this.sensors) sensor.exchange(tape);
  }

  /** The trace that it is in. */
  get trace(): Trace {
    return this.#placed.trace;
  }
  /** That trace's place in the world's list. */
  get traceIndex(): number {
    return this.parent.traces.indexOf(this.trace);
  }
  /** The segment that it is in. */
  get segmentIndex(): number {
    return this.#placed.segment;
  }
  /** The nearest frame's place in that segment. */
  get frameIndex(): number {
    return this.#station.index;
  }
  /** The nearest frame's number in the master sensor's recording. */
  get frameNumber(): number {
    return this.trace.goodFrames[this.trace.config.master_sensor][this.segmentIndex][this.frameIndex];
  }
  /** When the recorded car was level with it, in the trace's seconds. It stops once the last frame is the nearest. */
  get timestamp(): number {
    return this.#placed && this.#timestamp;
  }
  /** Whether it has reached the end of its segment. */
  get done(): boolean {
    return this.#done;
  }
  /** In metres. */
  get length(): number {
    return this.config.length;
  }
  /** In metres. */
  get width(): number {
    return this.config.width;
  }
  /** In metres. */
  get wheelBase(): number {
    return this.config.wheel_base;
  }
  /** The steering wheel's angle over the tyres'. */
  get steeringRatio(): number {
    return this.config.steering_ratio;
  }
  /** In m/s. */
  get speed(): number {
    return this.egoDynamics.speed;
  }
  /** In radians to the left. */
  get tireAngle(): number {
    return this.egoDynamics.steering;
  }
  /** In 1/m to the left. */
  get curvature(): number {
    return tireangle2curvature(this.tireAngle, this.wheelBase);
  }
  /** The steering wheel's angle, in **degrees** to the left. */
  get steering(): number {
    return curvature2steering(this.curvature, this.wheelBase, this.steeringRatio);
  }
  /** The recorded speed at `timestamp`. */
  get humanSpeed(): number {
    return this.trace.fSpeed(this.timestamp);
  }
  /** The recorded curvature at `timestamp`. */
  get humanCurvature(): number {
    return this.trace.fCurvature(this.timestamp);
  }
  /** The tyre angle that drives that curvature. */
  get humanTireAngle(): number {
    return curvature2tireangle(this.humanCurvature, this.wheelBase);
  }
  /** The steering wheel's angle that drives it, in **degrees**. */
  get humanSteering(): number {
    return curvature2steering(this.humanCurvature, this.wheelBase, this.steeringRatio);
  }
}
