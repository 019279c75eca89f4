import { ConfigError } from "../../core/errors.ts";
import { wrapAngle } from "../../geometry/angles.ts";
import { clamp, norm, type Vec2 } from "../../geometry/vector.ts";
import { type Lane, LanePoint } from "../../map/lane.ts";
import { ScenarioMap } from "../../map/scenario/scenario_map.ts";
import { registerBuiltIns } from "../classes.ts";
import type { Engine } from "../engine.ts";
import { BaseNavigation, type Entry, entry, type NavigationCommand } from "../navigation.ts";
import type { Vehicle } from "../vehicle.ts";

/** MetaDrive's layout: this many points of the path, this many metres apart, seen up to this far. */
const AIMS = 9, SPACING = 2, SIGHT = 30;
/** A route is done at this share of its length, and at once if it is shorter than this many metres. */
const ARRIVAL = 0.95, SHORTEST = 2;
/** The command is a turn where the path bends by this many radians within `SIGHT`. */
const TURN = Math.PI / 6;

const at = new LanePoint();

/** The path of a scenario's ego car. `user` is the class that needs it, for the error. */
export function egoPathOf({ map }: Engine, user: string): Lane {
  if (map instanceof ScenarioMap) return map.egoPath;
  throw new ConfigError(`Cannot use ${user} here: it follows a recorded drive, which only ScenarioEnv has.`);
}

/** Guides a vehicle along the path that the scenario's ego car drove. */
export class TrajectoryNavigation extends BaseNavigation {
  /** {@inheritDoc} */
  static override entries: readonly Entry[] = [
    ...Array.from({ length: AIMS }, (_, i) => [
      entry(`path[${i}].ahead`, `How far point ${i + 1} of the coming path is ahead`, -SIGHT, SIGHT, "m"),
      entry(`path[${i}].again`, "The same again, as in MetaDrive", -SIGHT, SIGHT, "m"),
    ]).flat(),
    entry("path_offset", "How far the car is to the right of the path, as a share of max_lateral_dist", -1, 1),
    entry("path_heading", "How far the path points to the left of the car", -Math.PI, Math.PI, "rad"),
    entry("unused[0]", "Always 0, as in MetaDrive", 0, 1),
    entry("unused[1]", "Always 0, as in MetaDrive", 0, 1),
  ];
  /** Metres along the path. */
  currentLongitude: number = NaN;
  /** Metres along the path before the last step. */
  lastLongitude: number = NaN;
  /** Metres to the right of the path. */
  currentLateral: number = NaN;
  /** The direction of the path there, in radians. */
  pathHeading: number = NaN;
  readonly #lanes: readonly [Lane];
  readonly #points: Vec2[];
  readonly #lateralScale: number;

  /** The vehicle must be in a `ScenarioEnv`. */
  constructor(vehicle: Vehicle) {
    super(vehicle);
    const path = egoPathOf(vehicle.engine, new.target.name);
    this.#lanes = [path];
    this.#points = Array.from({ length: Math.floor(path.length / SPACING) }, (_, i) => path.position(i * SPACING, 0));
    this.#points.push(path.end);
    this.#lateralScale = Reflect.get(vehicle.engine.config, "max_lateral_dist") ?? 4;
  }

  /** The path. */
  get referenceTrajectory(): Lane {
    return this.#lanes[0];
  }

  /** None: the path passes no node of the map. */
  get checkpoints(): readonly string[] {
    return [];
  }

  /** {@inheritDoc} */
  get currentRefLanes(): readonly Lane[] {
    return this.#lanes;
  }

  /** {@inheritDoc} */
  get nextRefLanes(): null {
    return null;
  }

  /** {@inheritDoc} */
  get routeLanes(): readonly Lane[] {
    return this.#lanes;
  }

  /** {@inheritDoc} */
  get routeCompletion(): number {
    return this.currentLongitude / this.#lanes[0].length;
  }

  /** {@inheritDoc} */
  override get lateral(): number {
    return this.currentLateral;
  }

  /** {@inheritDoc} */
  get distToLeftSide(): number {
    return this.#lanes[0].width / 2 + this.currentLateral;
  }

  /** As in MetaDrive, the route is twice as wide as the path, and the rest lies on its right. */
  get distToRightSide(): number {
    return 2 * this.#lanes[0].width - this.distToLeftSide;
  }

  /** {@inheritDoc} */
  get command(): NavigationCommand {
    const [path] = this.#lanes, ahead = Math.min(this.currentLongitude + SIGHT, path.length - SHORTEST);
    const bend = ahead > this.currentLongitude ? path.headingThetaAt(ahead) - this.pathHeading : 0;
    return bend > TURN ? "left" : bend < -TURN ? "right" : "forward";
  }

  /** {@inheritDoc} */
  get arrived(): boolean {
    return this.routeCompletion > ARRIVAL || this.#lanes[0].length < SHORTEST;
  }

  /** {@inheritDoc} */
  get destination(): Vec2 {
    return this.#lanes[0].end;
  }

  /** Aim `i`. As in MetaDrive, the nearest point ahead is passed over. */
  #aim(i: number): Vec2 {
    const next = Math.max(0, Math.trunc(this.currentLongitude / SPACING) + 1);
    return this.#points[Math.min(next + 1 + i, this.#points.length - 1)];
  }

  /** {@inheritDoc} */
  getCheckpoints(): [Vec2, Vec2] {
    return [[...this.#aim(0)], [...this.#aim(AIMS - 1)]];
  }

  /** {@inheritDoc} */
  update(jumped: boolean): void {
    const { vehicle } = this, [path] = this.#lanes;
    path.project(vehicle, at);
    this.lastLongitude = jumped ? at.s : this.currentLongitude;
    this.currentLongitude = at.s;
    this.currentLateral = at.lateral;
    this.pathHeading = path.headingThetaAt(at.s);
    vehicle.findLane(jumped);
  }

  /** {@inheritDoc} */
  writeInfo(out: Float32Array, offset: number): void {
    const { x, y, cos, sin, headingTheta } = this.vehicle;
    for (let i = 0; i < AIMS; i++) {
      const aim = this.#aim(i), dx = aim[0] - x, dy = aim[1] - y, scale = 0.5 / Math.max(SIGHT, norm(dx, dy));
      // MetaDrive writes this over the sideways offset too, and policies that were trained there expect it.
      out[offset++] = out[offset++] = clamp(0.5 + (dx * cos + dy * sin) * scale, 0, 1);
    }
    out[offset++] = clamp(0.5 + this.currentLateral / this.#lateralScale / 2, 0, 1);
    out[offset++] = clamp(0.5 + wrapAngle(this.pathHeading - headingTheta) / Math.PI / 2, 0, 1);
    out[offset++] = out[offset] = 0;
  }
}

registerBuiltIns(TrajectoryNavigation);
