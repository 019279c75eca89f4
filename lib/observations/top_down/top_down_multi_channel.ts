import { ConfigError } from "../../core/errors.ts";
import { formatShape, sizeOf } from "../../core/indexing.ts";
import { NdArray } from "../../core/ndarray.ts";
import type { Tape } from "../../core/tape.ts";
import { registerBuiltIns } from "../../engine/classes.ts";
import type { Vehicle } from "../../engine/vehicle.ts";
import type { Point } from "../../geometry/vector.ts";
import { MOST_VALUES } from "../image_observation.ts";
import type { Overhead } from "./overhead.ts";
import { SHARES, TopDownObservation } from "./top_down_observation.ts";

// MetaDrive's levels of grey, which are drawn as red.
const ROUTE = [128, 0, 0], LINE = [70, 0, 0], ACTOR = [176, 0, 0];
const TRAIL = 255;

const BYTES = Float32Array.from({ length: 256 }, (_, level) => level);

/** One step, as the agent saw it. It never changes, so snapshots share it. */
interface Moment {
  readonly step: number;
  /** Where the agent was, if there was one. */
  readonly place: Point | null;
  /** The pixels that other actors covered. See `Overhead.coverOf`. */
  readonly cover: readonly number[];
}

/** Channels from above, each with a name. */
export class ChannelStack extends NdArray {
  /** What each channel shows. */
  readonly names: readonly string[];

  /** Wraps `data`, of shape (H, W, C), which has one channel for each name. */
  constructor(data: Float32Array | Uint8Array, shape: readonly number[], names: readonly string[]) {
    super(data, shape);
    this.names = names;
  }
}

/**
 * Grey channels from above, of shape (84, 84, 5) by default, with the agent at the centre and facing up: the lines and
 * its route; its trail; and the other actors now, `frame_skip` steps ago and so on, each as the agent saw them then.
 * It works in any env.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { MetaDriveEnv } from "@roadbook/sim";
 *
 * using env = new MetaDriveEnv({ agent_observation: TopDownMultiChannel, log_level: "ERROR" });
 * assert.deepEqual(env.reset().obs.shape, [84, 84, 5]);
 * ```
 */
export class TopDownMultiChannel extends TopDownObservation {
  readonly #road = new Uint8Array(4 * this.settings.resolutionSize ** 2);
  readonly #names: readonly string[] = Object.freeze([
    "road and route",
    "trail",
    "traffic now",
    ...Array.from({ length: this.settings.frameStack - 1 }, (_, i) => `${(i + 1) * this.settings.frameSkip} steps ago`),
  ]);
  /** The oldest first. */
  #history: Moment[] = [];

  /** {@inheritDoc} */
  protected override defaults(): { resolutionSize: number } {
    return { resolutionSize: 84 };
  }

  /** {@inheritDoc} */
  protected override get shape(): number[] {
    const { resolutionSize, frameStack } = this.settings;
    const shape = [resolutionSize, resolutionSize, 2 + frameStack];
    if (sizeOf(shape) <= MOST_VALUES) return shape;
    throw new ConfigError(
      `Cannot observe channels of shape ${formatShape(shape)}: the limit is ${MOST_VALUES} values. ` +
        'Lower "frame_stack" or "resolution_size".',
    );
  }

  /** What `vehicle` sees, by default the tracked agent. With none alive, the picture stays where it last was. */
  override observe(vehicle: Vehicle | null = this.engine.trackedAgent): ChannelStack {
    const { resolutionSize: size, frameStack, postStack, frameSkip, normPixel } = this.settings;
    const { shape } = this,
      overhead = this.lookFrom(vehicle),
      channels = 2 + frameStack,
      values = normPixel ? SHARES : BYTES;
    const data = new (normPixel ? Float32Array : Uint8Array)(size * size * channels), road = this.#road;
    const history = this.#remember(vehicle, overhead), now = history.length - 1;

    overhead.begin();
    overhead.drawLanes(vehicle?.navigation?.routeLanes ?? [], ROUTE);
    overhead.drawLines(this.engine.map, LINE);
    overhead.read(4, road);
    for (let from = 0, to = 0; from < road.length; from += 4, to += channels) {
      if (road[from] > 0) data[to] = values[road[from]];
    }

    for (let back = 0; back < postStack && back * frameSkip <= now; back++) {
      const { place } = history[now - back * frameSkip];
      if (place === null) continue;
      const row = Math.floor(overhead.row(place)), column = Math.floor(overhead.column(place));
      if (row < 0 || row >= size || column < 0 || column >= size) continue;
      data[(row * size + column) * channels + 1] = values[TRAIL];
    }

    for (let back = 0; back < frameStack; back++) {
      for (const pixel of history[Math.max(0, now - back * frameSkip)].cover) {
        const at = (pixel >>> 8) * channels + 2 + back;
        data[at] = Math.max(data[at], values[pixel & 255]);
      }
    }
    return new ChannelStack(data, shape, this.#names);
  }

  /** Adds this step to the history. A second look within one step takes the place of the first. */
  #remember(vehicle: Vehicle | null, overhead: Overhead): readonly Moment[] {
    const { frameStack, postStack, frameSkip } = this.settings, { episodeStep: step, actors } = this.engine;
    const history = this.#history, cover: number[] = [];
    for (const actor of actors) if (actor !== vehicle) overhead.coverOf(actor, ACTOR, cover);
    while (history.length > 0 && history[history.length - 1].step >= step) history.pop();
    history.push({ step, place: vehicle && { x: vehicle.x, y: vehicle.y }, cover });
    if (history.length > (Math.max(frameStack, postStack) - 1) * frameSkip + 1) history.shift();
    return history;
  }

  /** Forgets the trail and the earlier traffic. */
  override reset(): void {
    super.reset();
    this.#history = [];
  }

  /** Saves or restores its state. */
  override exchange(tape: Tape): void {
    super.exchange(tape);
    this.#history = tape.list(this.#history);
  }
}

registerBuiltIns(TopDownMultiChannel);
