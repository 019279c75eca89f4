import { StateError } from "../core/errors.ts";
import { NdArray } from "../core/ndarray.ts";
import { checkByRules } from "../core/options.ts";
import type { Rule } from "../core/rules.ts";
import { Actor } from "../engine/actor.ts";
import { registerBuiltIns } from "../engine/classes.ts";
import { POINT, VEHICLE_RULES } from "../engine/config_rules.ts";
import { Sensor } from "../engine/sensor.ts";
import { Vehicle } from "../engine/vehicle.ts";
import type { BeamConfig } from "../engine/vehicle_config.ts";
import type { OrientedBox } from "../geometry/box.ts";
import type { Pose, Vec2 } from "../geometry/vector.ts";
import { Mark, SOLID_LINES } from "../map/marks.ts";
import { Beams } from "./beams.ts";

/** Options of a scan. What is left out comes from the vehicle that it is taken from, or else from the agent. */
export interface ScanOptions {
  /** The actor that it is taken from, which it does not see. The agent by default. */
  from?: Actor;
  /** Where it is taken from, in the world. */
  position?: Readonly<Vec2>;
  /** The way that it faces, in radians. */
  heading?: number;
  /** How many beams it has. */
  numLasers?: number;
  /** Its range, in metres. */
  distance?: number;
  /** The deviation of the noise on each beam, as a share of the range. */
  gaussianNoise?: number;
  /** The chance that a beam reads 0. */
  dropoutProb?: number;
}

const SCAN_RULES: Record<keyof ScanOptions, Rule> = {
  from: { expected: "an actor", test: (value) => value instanceof Actor },
  position: POINT,
  heading: VEHICLE_RULES.spawn_lateral,
  numLasers: VEHICLE_RULES["lidar.num_lasers"],
  distance: VEHICLE_RULES["lidar.distance"],
  gaussianNoise: VEHICLE_RULES["lidar.gaussian_noise"],
  dropoutProb: VEHICLE_RULES["lidar.dropout_prob"],
};

/** Beams in a full turn, on the ground. Each reads the distance to what it meets as a share of the range, or 1. */
export abstract class DistanceDetector extends Sensor {
  /**
   * The scan in progress.
   * @internal
   */
  protected readonly beams: Beams = new Beams();
  /** The key of `vehicle_config` that holds its settings. */
  protected abstract readonly key: "lidar" | "side_detector" | "lane_line_detector";

  /** Tests the beams against everything that it can see within `range` of `from`. */
  protected abstract sweep(from: Pose, range: number, self: Actor | null): void;

  /** Writes one scan into `out`. It does not see `self`. */
  scanInto(out: Float32Array, offset: number, from: Pose, self: Actor | null, config: BeamConfig): void {
    const { beams } = this, { num_lasers, distance, gaussian_noise, dropout_prob } = config;
    if (num_lasers === 0) return;
    beams.begin(from, this.key !== "lidar", num_lasers, distance, out, offset);
    this.sweep(from, distance, self);
    if (gaussian_noise > 0 || dropout_prob > 0) beams.blur(this.engine.noise, gaussian_noise, dropout_prob);
  }

  /** One scan, of shape (numLasers,), from a vehicle or from any pose. */
  perceive(options: ScanOptions = {}): NdArray<"float32"> {
    checkByRules("scan", options, SCAN_RULES);
    const self = options.from ?? (options.position ? null : this.engine.trackedAgent);
    if (!self && !options.position) {
      throw new StateError("Cannot scan: no agent is driving. Give a position, or reset.");
    }
    const [x, y] = options.position ?? self!.position, heading = options.heading ?? self?.headingTheta ?? 0;
    const usual = (self instanceof Vehicle ? self.config : this.engine.observed)[this.key];
    const config = {
      num_lasers: options.numLasers ?? usual.num_lasers,
      distance: options.distance ?? usual.distance,
      gaussian_noise: options.gaussianNoise ?? usual.gaussian_noise,
      dropout_prob: options.dropoutProb ?? usual.dropout_prob,
    };
    const out = new Float32Array(config.num_lasers);
    this.scanInto(out, 0, { x, y, cos: Math.cos(heading), sin: Math.sin(heading) }, self, config);
    return new NdArray(out);
  }
}

function turned({ x, y, cos, sin, halfLength, halfWidth }: OrientedBox): OrientedBox {
  return { x, y, cos, sin, halfLength: halfWidth, halfWidth: halfLength };
}

/** Sees vehicles, people and objects. Its first beam points ahead. */
export class Lidar extends DistanceDetector {
  /** {@inheritDoc} */
  protected readonly key: "lidar" = "lidar" as const;

  /** {@inheritDoc} */
  protected sweep(from: Pose, range: number, self: Actor | null): void {
    const { world } = this.engine, { beams } = this, count = world.near(from, range), { found } = world;
    for (let i = 0; i < count; i++) {
      const actor = found[i];
      if (actor === self) continue;
      if (actor.round) beams.hitDisc(actor);
      else beams.hitBox(actor.crosswise ? turned(actor) : actor);
    }
  }

  /** The other actors whose boxes come within `distance` metres of an actor's centre, nearest centre first. */
  getSurroundingObjects(self: Actor, distance: number = 50): Actor[] {
    const { world } = this.engine, near: Actor[] = [];
    for (let i = world.near(self, distance) - 1; i >= 0; i--) {
      const actor = world.found[i], dx = self.x - actor.x, dy = self.y - actor.y;
      const along = Math.max(0, Math.abs(dx * actor.cos + dy * actor.sin) - actor.halfLength);
      const across = Math.max(0, Math.abs(dy * actor.cos - dx * actor.sin) - actor.halfWidth);
      if (actor !== self && along * along + across * across <= distance * distance) near.push(actor);
    }
    const away = (actor: Actor): number => (actor.x - self.x) ** 2 + (actor.y - self.y) ** 2;
    return near.sort((a, b) => away(a) - away(b) || a.serial - b.serial);
  }
}

/** Sees solid lines and kerbs. Its first beam points to the left. */
export class SideDetector extends DistanceDetector {
  /** {@inheritDoc} */
  protected readonly key: "side_detector" | "lane_line_detector" = "side_detector";
  /** The {@linkcode Mark} bits that it sees. */
  protected readonly kinds: number = SOLID_LINES | Mark.KERB;

  /** {@inheritDoc} */
  protected sweep(from: Pose, range: number): void {
    const { marks } = this.engine.map, { found } = marks.grid, { beams, kinds } = this;
    for (let n = marks.grid.near(from, range) - 1; n >= 0; n--) {
      if ((marks.kind(found[n]) & kinds) === 0) continue;
      const box = marks.box(found[n]);
      if (beams.mayHit(box)) beams.hitBox(box);
    }
  }
}

/** Sees solid and broken lines. Its first beam points to the left. */
export class LaneLineDetector extends SideDetector {
  /** {@inheritDoc} */
  protected override readonly key: "lane_line_detector" = "lane_line_detector" as const;
  /** {@inheritDoc} */
  protected override readonly kinds: number = SOLID_LINES | Mark.BROKEN_LINE;
}

registerBuiltIns(Lidar, SideDetector, LaneLineDetector);
