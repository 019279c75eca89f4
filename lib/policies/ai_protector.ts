import type { Tape } from "../core/tape.ts";
import type { Actor } from "../engine/actor.ts";
import { type Action, BasePolicy, readPair } from "../engine/policy.ts";
import type { Vehicle } from "../engine/vehicle.ts";
import type { Vec2 } from "../geometry/vector.ts";
import type { Lidar } from "../sensors/distance_detector.ts";
import { driverOf } from "./expert.ts";

/** The protector's own lidar, so that it works whatever the agent observes. */
const SCAN = { num_lasers: 240, distance: 50, gaussian_noise: 0, dropout_prob: 0 };
/** Metres from the edge of the route at which it steps in, for each unit of urgency. */
const MARGIN = 0.72;

const readings = new Float32Array(SCAN.num_lasers);

/** The least reading of the beams from `first` to `last`. */
function nearest(first: number, last: number): number {
  let least = 1;
  for (let beam = first; beam <= last; beam++) least = Math.min(least, readings.at(beam)!);
  return least;
}

/** Watches another policy, and lets the driver of `expert_driver` take over when it is about to crash or leave the road. */
class AIProtectPolicy extends BasePolicy {
  readonly #guarded: BasePolicy;
  readonly #level: number;
  readonly #driver = driverOf(this.config);
  #alarmed = false;
  #wasAlarmed = false;

  /** `level` is `save_level`: at 0 it never steps in, and above 0.9 it always does. */
  constructor(guarded: BasePolicy, level: number) {
    super(guarded.vehicle, 0);
    this.#guarded = guarded;
    this.#level = level;
  }

  override get actionInfo(): Record<string, unknown> {
    return {
      ...this.#guarded.actionInfo,
      takeover_start: this.#alarmed && !this.#wasAlarmed,
      takeover_end: this.#wasAlarmed && !this.#alarmed,
      takeover: this.#alarmed && this.#wasAlarmed,
    };
  }

  /** As in MetaDrive, it takes over from the second step of an alarm. */
  act(): Action {
    this.#guarded.input = this.input;
    const wanted = readPair(this.#guarded.act() ?? this.vehicle.currentAction, "Cannot protect the action");
    const safe = this.#level > 0.001 ? this.#correct(this.vehicle, wanted) : wanted;
    this.#wasAlarmed = this.#alarmed;
    this.#alarmed = safe[0] !== wanted[0] || safe[1] !== wanted[1];
    return this.#wasAlarmed ? safe : wanted;
  }

  #correct(car: Vehicle, wanted: Vec2): Vec2 {
    const level = this.#level, expert = readPair(this.#driver(car), "Cannot use what expert_driver returned");
    if (level > 0.9) return expert;
    const leaving = this.#isLeaving(car);
    this.engine.getSensor<Lidar>("lidar").scanInto(readings, 0, car, car, SCAN);
    const squeezed = Math.min(nearest(56, 65), nearest(176, 185)) < (level + 0.1) / 10;
    const closing = wanted[1] >= 0 && expert[1] <= 0 && nearest(-10, 9) < level;
    const throttle = closing ? expert[1] : !leaving ? wanted[1] : car.speedKmH < 5 ? 0.5 : expert[1];
    return [leaving || squeezed ? expert[0] : wanted[0], throttle];
  }

  #isLeaving(car: Vehicle): boolean {
    const { distToLeftSide: left, distToRightSide: right } = car.navigation, drift = car.headingDiff(car.lane!) - 0.5;
    const urgency = Math.min(1 + Math.abs(drift) * car.speedKmH * car.config.max_speed_km_h, this.#level * 10);
    return Math.min(left, right) <= 0.018 || (drift !== 0 && (drift < 0 ? left : right) < MARGIN * urgency);
  }

  override exchange(tape: Tape): void {
    this.#guarded.exchange(tape);
    this.#alarmed = tape.value(this.#alarmed);
    this.#wasAlarmed = tape.value(this.#wasAlarmed);
  }
}

/** An agent's policy, under the AI protector if the config asks for it. */
export function protect(
  policy: BasePolicy<Actor>,
  config: { use_AI_protector: boolean; save_level: number },
): BasePolicy<Actor> {
  return config.use_AI_protector ? new AIProtectPolicy(policy as BasePolicy, config.save_level) : policy;
}
