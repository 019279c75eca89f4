import { Part } from "../core/tape.ts";
import type { Vec2 } from "../geometry/vector.ts";
import type { Lane } from "../map/lane.ts";
import type { Vehicle } from "./vehicle.ts";

/** What one number of a state observation is. */
export interface Entry {
  /** Its name, which no other entry of the observation has. */
  readonly name: string;
  /** What it measures. */
  readonly meaning: string;
  /** What 0 and 1 stand for. Values between them are in proportion, and values beyond are clipped. */
  readonly scale: { readonly low: number; readonly high: number; readonly unit: string };
}

/** An {@linkcode Entry} on which 0 stands for `low` and 1 for `high`. */
export function entry(name: string, meaning: string, low: number, high: number, unit = ""): Entry {
  return { name, meaning, scale: { low, high, unit } };
}

/** Where the route goes next. */
export type NavigationCommand = "forward" | "left" | "right";

/** Keeps one vehicle on its route: finds its lane after each step, and tells where to go next. */
export abstract class BaseNavigation extends Part {
  /** What `writeInfo` writes. */
  static entries: readonly Entry[] = [];
  readonly #vehicle: Vehicle;

  /** The vehicle stands at its start, with `lane` set to the lane there. */
  constructor(vehicle: Vehicle) {
    super();
    this.#vehicle = vehicle;
  }

  /** The vehicle that it guides. */
  get vehicle(): Vehicle {
    return this.#vehicle;
  }

  /** The route, as the nodes of the map that it passes. */
  abstract get checkpoints(): readonly string[];

  /** The lanes of the route beside the vehicle, from the left. */
  abstract get currentRefLanes(): readonly Lane[];

  /** The lanes of the route that follow those, or null on its last road. */
  abstract get nextRefLanes(): readonly Lane[] | null;

  /** Every lane of the route, for drawing it. */
  abstract get routeLanes(): readonly Lane[];

  /** The share of the route that it has driven. */
  abstract get routeCompletion(): number;

  /** Metres from the vehicle's centre to the left edge of the route. It is negative beyond the edge. */
  abstract get distToLeftSide(): number;

  /** Metres from the vehicle's centre to the right edge of the route. It is negative beyond the edge. */
  abstract get distToRightSide(): number;

  /** Metres from the middle of its way to the vehicle's centre, to the right. */
  get lateral(): number {
    return this.#vehicle.lane === null ? 0 : this.#vehicle.at.lateral;
  }

  /** Where the route goes next. */
  abstract get command(): NavigationCommand;

  /** Whether the vehicle is at the end of the route. */
  abstract get arrived(): boolean;

  /** Where the route ends. */
  abstract get destination(): Vec2;

  /** The next two points to aim for. */
  abstract getCheckpoints(): [Vec2, Vec2];

  /** Sets the vehicle's `lane`, `at` and `onLane`, and moves along the route. `jumped` says that it was put there. */
  abstract update(jumped: boolean): void;

  /** Writes the navigation part of a state observation, each value in [0, 1]. */
  abstract writeInfo(out: Float32Array, offset: number): void;
}

/** A class of navigation. */
export type NavigationClass = (new (vehicle: Vehicle) => BaseNavigation) & { readonly entries: readonly Entry[] };
