import type { Space } from "../core/spaces.ts";
import type { BaseConfig } from "../engine/config.ts";
import type { Engine } from "../engine/engine.ts";
import { IDMPolicy } from "../engine/idm_policy.ts";
import { NodeNetworkNavigation } from "../engine/node_navigation.ts";
import { type Action, BasePolicy } from "../engine/policy.ts";
import { TrajectoryIDMPolicy } from "../engine/scenario/policies.ts";
import { clamp, type Vec2 } from "../geometry/vector.ts";
import { EnvInputPolicy } from "./env_input_policy.ts";
import { driverOf } from "./expert.ts";

/** What a person's hands and feet are doing. */
export interface Hands {
  /** 1 for the key that steers left, -1 for right, and 0 for neither. */
  steer: number;
  /** 1 for the throttle's key, -1 for the brake's, and 0 for neither. */
  pedal: number;
  /** A game pad or a wheel, as the browser reports it: four axes from -1 to 1, and two triggers from 0 to 1. */
  pad: { axes: readonly number[]; triggers: readonly number[] } | null;
  /** Whether they have handed the car to the autopilot. */
  autopilot: boolean;
}

/** Where each engine under `manual_control` finds them. The live view adds itself. */
export const HANDS: WeakMap<Engine, () => Hands> = new WeakMap();

/** How fast a key moves its control, a second: away from the middle, and back to it. These are MetaDrive's rates. */
const STEERING = { out: 0.4, back: 2.5 }, THROTTLE = { out: 1, back: 2 }, BRAKE = { out: 5, back: 5 };

const DEAD_ZONE = 0.05;

function towards(value: number, goal: number, most: number): number {
  return value + clamp(goal - value, -most, most);
}

/** A stick's travel, gentle near the middle. `gain` sets what its end gives: 2 to that power, less 1. */
function eased(travel: number, gain: number): number {
  return Math.abs(travel) < DEAD_ZONE ? 0 : Math.sign(travel) * (2 ** (gain * Math.abs(travel)) - 1);
}

/** The action that a pad or a wheel asks for. */
export function padAction(controller: "xbox" | "steering_wheel", { axes, triggers }: NonNullable<Hands["pad"]>): Vec2 {
  if (controller === "xbox") {
    const pulled = triggers[1] - triggers[0], stick = eased(-axes[3], axes[3] < 0 ? 0.4 : 0.5);
    return [eased(-axes[0], 0.5), Math.abs(pulled) < DEAD_ZONE ? stick : pulled];
  }
  // A pedal reads 1 at rest and -1 on the floor, but exactly 0 until it is first touched.
  const pressed = (axis: number): number => axis === 0 ? 0 : (1 - axis) / 2;
  return [clamp(0 - 1.5 * axes[0], -1, 1), pressed(axes[2]) - pressed(axes[3])];
}

/** Under `manual_control`: a person drives the agent that views follow. Any other takes what `step` is given. */
export class ManualControlPolicy extends BasePolicy {
  /** Where the keys have brought the wheel. */
  steering: number = 0;
  /** Where the keys have brought the pedals. */
  throttle: number = 0;
  /** Whether a person chose the last action. */
  byHand: boolean = false;
  /** The autopilot, while it drives where the trained driver cannot. */
  standIn: BasePolicy | null = null;

  static override getInputSpace(config: BaseConfig): Space {
    return EnvInputPolicy.getInputSpace(config);
  }

  static override readInput(input: unknown, space: Space, config: BaseConfig): Vec2 {
    return input === undefined || input === null ? [0, 0] : EnvInputPolicy.readInput(input, space, config);
  }

  override get actionInfo(): Record<string, unknown> {
    return { manual_control: this.byHand };
  }

  act(): Action | null {
    const hands = this.vehicle === this.engine.trackedAgent ? HANDS.get(this.engine)?.() : undefined;
    this.byHand = hands?.autopilot === false;
    if (!hands?.autopilot) this.standIn = null;
    if (hands && !hands.autopilot) return this.#follow(hands);
    this.steering = this.throttle = 0;
    return hands ? this.#autopilot() : this.input as Vec2;
  }

  #autopilot(): Action | null {
    const { vehicle, config } = this;
    const trained = config.expert_driver !== null || vehicle.navigation?.constructor === NodeNetworkNavigation;
    if (trained) return driverOf(config)(vehicle);
    if (!vehicle.navigation) return [0, 0];
    const StandIn = vehicle.navigation instanceof NodeNetworkNavigation ? IDMPolicy : TrajectoryIDMPolicy;
    return (this.standIn ??= new StandIn(vehicle, 0)).act();
  }

  #follow({ steer, pedal, pad }: Hands): Vec2 {
    const { controller } = this.config, seconds = this.engine.stepSeconds;
    const turning = steer !== 0 && steer * this.steering >= 0;
    this.steering = towards(this.steering, turning ? steer : 0, seconds * STEERING[turning ? "out" : "back"]);
    // A foot leaves one pedal as it presses the other.
    const from = pedal * this.throttle < 0 ? 0 : this.throttle, rates = (pedal || from) < 0 ? BRAKE : THROTTLE;
    this.throttle = towards(from, pedal, seconds * rates[pedal === 0 ? "back" : "out"]);
    const keys: Vec2 = [this.steering, this.throttle];
    return pad && controller !== "keyboard" && !keys.some(Boolean) ? padAction(controller, pad) : keys;
  }
}
