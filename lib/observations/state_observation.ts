import { Box } from "../core/spaces.ts";
import { registerBuiltIns } from "../engine/classes.ts";
import type { Engine } from "../engine/engine.ts";
import { type Entry, entry } from "../engine/navigation.ts";
import type { Vehicle } from "../engine/vehicle.ts";
import type { BeamConfig, VehicleSpec } from "../engine/vehicle_config.ts";
import { clamp } from "../geometry/vector.ts";
import type { DistanceDetector } from "../sensors/distance_detector.ts";
import { BaseObservation } from "./base_observation.ts";
import { blankState } from "./state_memory.ts";
import { StateVector } from "./state_vector.ts";

/** MetaDrive's scales, in metres: the widest road, the widest lane, and the longest and widest car. */
const ROAD_SCALE = 18, LANE_SCALE = 4.5, LENGTH_SCALE = 10, WIDTH_SCALE = 2.5;
/** MetaDrive divides the steering action by this, as if it were in degrees. */
const STEERING_SCALE = 60;
/** The turn in one step that reads as 1, in radians. */
const TURN_SCALE = 0.1;

/** What decides the layout of a state observation. Each is the agent's own by default. */
export interface StateLayout
  extends Pick<VehicleSpec, "lidar" | "side_detector" | "lane_line_detector" | "navigation_module"> {
  /** Whether it starts with the car's length and width. */
  random_agent_model: boolean;
}

/** Whether a set of beams is turned on. */
export function hasBeams({ num_lasers, distance }: BeamConfig): boolean {
  return num_lasers > 0 && distance > 0;
}

/** The entries of a set of beams, whose first points `start` degrees to the left. */
export function beamEntries(name: string, target: string, config: BeamConfig, start: number): Entry[] {
  return Array.from({ length: config.num_lasers }, (_, i) => {
    const angle = Number(((start + 360 * i / config.num_lasers) % 360).toFixed(2));
    return entry(`${name}[${i}]`, `The distance to ${target}, ${angle}° anticlockwise`, 0, config.distance, "m");
  });
}

/** The car's own state, and then its navigation. */
export class StateObservation extends BaseObservation {
  readonly #layout: StateLayout;
  readonly #side: DistanceDetector | null;
  readonly #laneLines: DistanceDetector | null;
  #entries: readonly Entry[] | undefined;
  #shape: readonly number[] | undefined;

  /** `layout` replaces parts of the agent's own settings. */
  constructor(engine: Engine, layout: Partial<StateLayout> = {}) {
    super(engine);
    const { lidar, side_detector, lane_line_detector, navigation_module } = this.vehicleConfig;
    const { random_agent_model } = this.config;
    const own = { lidar, side_detector, lane_line_detector, navigation_module, random_agent_model, ...layout };
    this.#layout = own;
    this.#side = hasBeams(own.side_detector) ? engine.getSensor<DistanceDetector>("side_detector") : null;
    this.#laneLines = hasBeams(own.lane_line_detector)
      ? engine.getSensor<DistanceDetector>("lane_line_detector")
      : null;
  }

  /** The settings that it follows. */
  get layout(): StateLayout {
    return this.#layout;
  }

  /** What each number is. */
  get entries(): readonly Entry[] {
    return this.#entries ??= this.describe();
  }

  /** {@inheritDoc} */
  get observationSpace(): Box {
    return new Box(0, 1, { shape: [this.entries.length] });
  }

  /** Lists the entries. A subclass that writes more of them adds them here. */
  protected describe(): Entry[] {
    return [...this.#describeCar(), ...this.#layout.navigation_module?.entries ?? []];
  }

  #describeCar(): Entry[] {
    const { random_agent_model, side_detector, lane_line_detector } = this.#layout;
    return [
      ...random_agent_model
        ? [entry("length", "The car's length", 0, LENGTH_SCALE, "m"), entry("width", "Its width", 0, WIDTH_SCALE, "m")]
        : [],
      ...this.#side ? beamEntries("side_detector", "a solid line or a kerb", side_detector, 90) : [
        entry("left_edge", "The distance to the left edge of the route", 0, ROAD_SCALE, "m"),
        entry("right_edge", "The distance to the right edge of the route", 0, ROAD_SCALE, "m"),
      ],
      entry("heading_error", "The sine of how far the car points to the right of its route", -1, 1),
      entry("speed", "The car's speed", -1, this.topSpeed, "km/h"),
      entry("steering", "The last steering action, on a much wider scale", -STEERING_SCALE, STEERING_SCALE),
      entry("last_steering", "The last steering action; positive is left", -1, 1),
      entry("last_throttle", "The last throttle action; negative brakes", -1, 1),
      entry("turn", "How far the car turned in the last step, either way", 0, TURN_SCALE, "rad"),
      ...this.#laneLines ? beamEntries("lane_line_detector", "a line", lane_line_detector, 90) : [
        entry(
          "lane_offset",
          "How far the car is to the right of its lane's centre",
          -LANE_SCALE / 2,
          LANE_SCALE / 2,
          "m",
        ),
      ],
    ];
  }

  /** The agent's top speed, in km/h. */
  protected get topSpeed(): number {
    return this.vehicleConfig.max_speed_km_h ?? 80;
  }

  /** {@inheritDoc} */
  observe(vehicle: Vehicle): StateVector {
    const { entries } = this, data = blankState(entries.length);
    this.write(vehicle, data);
    return new StateVector(data, entries, this.#shape ??= Object.freeze([entries.length]));
  }

  /** The first part of the observation: the car's own state, without its navigation. */
  vehicleState(vehicle: Vehicle): StateVector {
    const entries = this.#describeCar(), data = new Float32Array(entries.length);
    this.#writeCar(vehicle, data);
    return new StateVector(data, entries, [entries.length]);
  }

  /** Writes the values into `out`, from its start, and returns how many it wrote. */
  write(vehicle: Vehicle, out: Float32Array): number {
    const at = this.#writeCar(vehicle, out), { navigation_module } = this.#layout;
    if (navigation_module === null) return at;
    vehicle.navigation?.writeInfo(out, at);
    return at + navigation_module.entries.length;
  }

  #writeCar(vehicle: Vehicle, out: Float32Array): number {
    const layout = this.#layout, { navigation, last } = vehicle;
    let at = 0;
    if (layout.random_agent_model) {
      out[at++] = Math.min(1, vehicle.length / LENGTH_SCALE);
      out[at++] = Math.min(1, vehicle.width / WIDTH_SCALE);
    }
    if (this.#side !== null) {
      this.#side.scanInto(out, at, vehicle, vehicle, layout.side_detector);
      at += layout.side_detector.num_lasers;
    } else {
      out[at++] = navigation === null ? 0 : clamp(navigation.distToLeftSide / ROAD_SCALE, 0, 1);
      out[at++] = navigation === null ? 0 : clamp(navigation.distToRightSide / ROAD_SCALE, 0, 1);
    }
    const lanes = navigation?.currentRefLanes, guide = lanes ? lanes[lanes.length - 1] : vehicle.lane;
    out[at++] = guide ? vehicle.headingDiff(guide) : 0.5;
    out[at++] = Math.min(1, (vehicle.speedKmH + 1) / (vehicle.config.max_speed_km_h + 1));
    out[at++] = (vehicle.steering / STEERING_SCALE + 1) / 2;
    out[at++] = (vehicle.steering + 1) / 2;
    out[at++] = (vehicle.throttleBrake + 1) / 2;
    const turnSin = Math.abs(vehicle.sin * last.cos - vehicle.cos * last.sin);
    const reversed = vehicle.cos * last.cos + vehicle.sin * last.sin < 0;
    out[at++] = reversed || turnSin > TURN_SCALE ? 1 : Math.min(1, Math.asin(turnSin) / TURN_SCALE);
    if (this.#laneLines !== null) {
      this.#laneLines.scanInto(out, at, vehicle, vehicle, layout.lane_line_detector);
      at += layout.lane_line_detector.num_lasers;
    } else {
      const lateral = navigation !== null ? navigation.lateral : vehicle.lane === null ? 0 : vehicle.at.lateral;
      out[at++] = clamp(lateral / LANE_SCALE + 0.5, 0, 1);
    }
    return at;
  }
}

registerBuiltIns(StateObservation);
