import { ArgumentError, describe } from "../../core/errors.ts";
import { NdArray } from "../../core/ndarray.ts";
import { BOOLEAN, integer, positive, type Rule } from "../../core/rules.ts";
import { Box } from "../../core/spaces.ts";
import { checkOptions } from "../../core/suggest.ts";
import type { Tape } from "../../core/tape.ts";
import { registerBuiltIns } from "../../engine/classes.ts";
import type { Engine } from "../../engine/engine.ts";
import type { Vehicle } from "../../engine/vehicle.ts";
import { MAX_IMAGE_SIDE } from "../../render/raster/mod.ts";
import { BaseObservation } from "../base_observation.ts";
import { Overhead, type Viewpoint } from "./overhead.ts";

/** How a top-down observation is drawn. Each is the env's config key of the same name, where it has one. */
export interface TopDownOptions {
  /** Pixels on a side. */
  resolutionSize?: number;
  /** Metres from the agent to each side of the picture. 30 by default. */
  distance?: number;
  /** Whether values are `float32` from 0 to 1, or else `uint8`. */
  normPixel?: boolean;
  /** How many channels show the traffic, now and earlier. 3 by default. */
  frameStack?: number;
  /** How many positions the trail has. 5 by default. */
  postStack?: number;
  /** The steps between those channels, and between those positions. 5 by default. */
  frameSkip?: number;
}

/** What each config key of the top-down envs accepts. */
export const TOP_DOWN_RULES: Record<string, Rule> = {
  resolution_size: integer(1, MAX_IMAGE_SIDE),
  distance: positive(),
  frame_stack: integer(1, 1000),
  post_stack: integer(1),
  frame_skip: integer(1),
};

/** The side of a single frame, unless the user sets one. */
export const SINGLE_FRAME_SIZE = 200;

/** Each level of a byte as a share of the brightest. */
export const SHARES: Float32Array = Float32Array.from({ length: 256 }, (_, level) => level / 255);

// MetaDrive's colours.
const LINE = [35, 35, 35], AGENT = [50, 200, 0], OTHER = [100, 200, 255];

/**
 * One RGB picture from above, of shape (200, 200, 3) by default: the lines in grey, the agent in green at the centre
 * and facing up, and every other actor in blue. It works in any env.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { MetaDriveEnv } from "@roadbook/sim";
 *
 * using env = new MetaDriveEnv({ log_level: "ERROR" });
 * env.reset();
 * const close = new TopDownObservation(env.engine, { resolutionSize: 64, distance: 10, normPixel: false });
 * assert.deepEqual(close.observe(env.agent).slice(32, 32).toList(), [50, 200, 0]);
 * ```
 */
export class TopDownObservation extends BaseObservation {
  readonly #settings: Required<TopDownOptions>;
  readonly #overhead: Overhead;
  #viewpoint: Viewpoint | null = null;

  /** `options` win over the env's config. */
  constructor(engine: Engine, options: TopDownOptions = {}) {
    super(engine);
    const defaults = { ...this.defaults(), distance: 30, normPixel: true, frameStack: 3, postStack: 5, frameSkip: 5 };
    const action = "make a top-down observation";
    checkOptions(action, options, Object.keys(defaults));
    const settings = Object.entries(defaults).map(([name, fallback]) => {
      const key = name.replace(/[A-Z]/, (letter) => `_${letter.toLowerCase()}`), rule = TOP_DOWN_RULES[key] ?? BOOLEAN;
      const value = Reflect.get(options, name) ?? Reflect.get(this.config, key) ?? fallback;
      if (rule.test(value)) return [name, value];
      throw new ArgumentError(`Cannot ${action}: expected ${rule.expected} as ${name}, got ${describe(value)}.`);
    });
    this.#settings = Object.fromEntries(settings);
    this.#overhead = new Overhead(this.#settings.resolutionSize, this.#settings.distance);
  }

  /** The settings that it follows. */
  get settings(): Readonly<Required<TopDownOptions>> {
    return this.#settings;
  }

  /** The size to use where neither the options nor the config give one. */
  protected defaults(): { resolutionSize: number } {
    return { resolutionSize: SINGLE_FRAME_SIZE };
  }

  /** Height, width and channels. */
  protected get shape(): number[] {
    return [this.#settings.resolutionSize, this.#settings.resolutionSize, 3];
  }

  /** From 0 to 1, or without `norm_pixel`, from 0 to 255. */
  get observationSpace(): Box {
    const { shape } = this;
    return this.#settings.normPixel ? new Box(0, 1, { shape }) : new Box(0, 255, { shape, dtype: "uint8" });
  }

  /** What `vehicle` sees, by default the tracked agent. With none alive, the picture stays where it last was. */
  observe(vehicle: Vehicle | null = this.engine.trackedAgent): NdArray {
    const overhead = this.#overhead, { map, actors } = this.engine;
    this.lookFrom(vehicle).begin();
    overhead.drawLines(map, LINE);
    if (vehicle) overhead.drawFootprint(vehicle, AGENT);
    for (const actor of actors) if (actor !== vehicle) overhead.drawFootprint(actor, OTHER);
    const levels = overhead.read(3);
    if (!this.#settings.normPixel) return new NdArray(levels, this.shape);
    const shares = new Float32Array(levels.length);
    for (let i = 0; i < levels.length; i++) if (levels[i] > 0) shares[i] = SHARES[levels[i]];
    return new NdArray(shares, this.shape);
  }

  /**
   * The picture, moved to a vehicle. With none so far, it shows where the map starts.
   * @internal
   */
  protected lookFrom(vehicle: Vehicle | null): Overhead {
    if (vehicle) this.#viewpoint = { x: vehicle.x, y: vehicle.y, headingTheta: vehicle.headingTheta };
    const lane = this.engine.map.lanes.at(0), [x, y] = lane?.start ?? [0, 0];
    this.#overhead.lookFrom(this.#viewpoint ?? { x, y, headingTheta: lane?.headingThetaAt(0) ?? 0 });
    return this.#overhead;
  }

  /** Forgets where it last looked. */
  override reset(): void {
    super.reset();
    this.#viewpoint = null;
  }

  /** Saves or restores its state. */
  override exchange(tape: Tape): void {
    super.exchange(tape);
    this.#viewpoint = tape.value(this.#viewpoint);
  }
}

registerBuiltIns(TopDownObservation);
