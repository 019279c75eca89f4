import { registerBuiltIns } from "../engine/classes.ts";
import type { Engine } from "../engine/engine.ts";
import { type Entry, entry } from "../engine/navigation.ts";
import { Vehicle } from "../engine/vehicle.ts";
import { clamp, norm } from "../geometry/vector.ts";
import type { Lidar } from "../sensors/distance_detector.ts";
import { beamEntries, hasBeams, type StateLayout, StateObservation } from "./state_observation.ts";

/** Writes a world vector as how far it points ahead of a car and to its left, with ±`scale` as 0 and 1. */
function writeLocal(out: Float32Array, at: number, car: Vehicle, x: number, y: number, scale: number): void {
  out[at] = clamp(0.5 + (x * car.cos + y * car.sin) / (2 * scale), 0, 1);
  out[at + 1] = clamp(0.5 + (y * car.cos - x * car.sin) / (2 * scale), 0, 1);
}

/** The default observation: the car's state and navigation, then the nearest vehicles, and then the lidar. */
export class LidarStateObservation extends StateObservation {
  readonly #lidar: Lidar | null;

  /** `layout` replaces parts of the agent's own settings. */
  constructor(engine: Engine, layout: Partial<StateLayout> = {}) {
    super(engine, layout);
    this.#lidar = hasBeams(this.layout.lidar) ? engine.getSensor<Lidar>("lidar") : null;
  }

  /** {@inheritDoc} */
  protected override describe(): Entry[] {
    const entries = super.describe(), { lidar } = this.layout;
    if (this.#lidar === null) return entries;
    for (let i = 0; i < lidar.num_others; i++) {
      const pair = (name: string, what: string, scale: number, unit: string): Entry[] =>
        [["ahead", "ahead"], ["left", "to the left"]].map(([axis, way]) =>
          entry(`others[${i}].${name}${axis}`, `${what} ${way}; 0 if there is no such vehicle`, -scale, scale, unit)
        );
      entries.push(
        ...pair("", `How far vehicle ${i + 1} by nearness is`, lidar.distance, "m"),
        ...pair("speed_", "Its velocity against this car's,", this.topSpeed, "km/h"),
      );
      if (!lidar.add_others_navi) continue;
      entries.push(
        ...pair("checkpoint_", "How far its checkpoint is", lidar.distance, "m"),
        ...pair("next_checkpoint_", "How far its next checkpoint is", lidar.distance, "m"),
      );
    }
    return entries.concat(beamEntries("lidar", "another actor", lidar, 0));
  }

  /** {@inheritDoc} */
  override write(vehicle: Vehicle, out: Float32Array): number {
    const { lidar } = this.layout;
    let at = super.write(vehicle, out);
    if (this.#lidar === null) return at;
    if (lidar.num_others > 0) at = this.#writeOthers(vehicle, out, at);
    this.#lidar.scanInto(out, at, vehicle, vehicle, lidar);
    return at + lidar.num_lasers;
  }

  #writeOthers(self: Vehicle, out: Float32Array, start: number): number {
    const { distance, num_others, add_others_navi } = this.layout.lidar, stride = add_others_navi ? 8 : 4;
    const end = start + num_others * stride;
    let at = start;
    out.fill(0, start, end);
    for (const other of this.#lidar!.getSurroundingObjects(self, distance)) {
      if (at === end) break;
      if (!(other instanceof Vehicle)) continue;
      writeLocal(out, at, self, other.x - self.x, other.y - self.y, distance);
      writeLocal(out, at + 2, self, other.vx - self.vx, other.vy - self.vy, self.config.max_speed_km_h / 3.6);
      if (add_others_navi) {
        (other.navigation?.getCheckpoints() ?? [other.position, other.position]).forEach(([x, y], i) => {
          const dx = x - self.x, dy = y - self.y;
          writeLocal(out, at + 4 + 2 * i, self, dx, dy, Math.max(distance, norm(dx, dy)));
        });
      }
      at += stride;
    }
    return end;
  }
}

registerBuiltIns(LidarStateObservation);
