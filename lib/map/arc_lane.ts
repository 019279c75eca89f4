import { TAU } from "../geometry/angles.ts";
import { norm, type Point, type Vec2 } from "../geometry/vector.ts";
import { Lane, type LanePoint, SEAM } from "./lane.ts";

/** A piece of a circle. */
export interface Arc {
  /** The circle's centre. */
  readonly center: Readonly<Vec2>;
  /** In metres. */
  readonly radius: number;
  /** The direction from the centre to the arc's start, in radians. */
  readonly startPhase: number;
  /** How far it turns, in radians. It is above 0. */
  readonly angle: number;
  /** 1 for a left turn, and -1 for a right turn. */
  readonly direction: 1 | -1;
}

/** As in MetaDrive, a bend's surface runs this many metres past each end. That decides when a car changes lane. */
const OVERHANG = 1 + SEAM;

/** A lane of constant curvature. */
export class ArcLane extends Lane implements Arc {
  readonly center: Readonly<Vec2>;
  readonly radius: number;
  readonly startPhase: number;
  readonly angle: number;
  readonly direction: 1 | -1;
  /** The direction from the centre to the arc's end, in radians. */
  readonly endPhase: number;
  readonly #x: number;
  readonly #y: number;
  /** The unit vector from the centre to the middle of the arc. */
  readonly #midX: number;
  readonly #midY: number;
  readonly #reach: number;

  /** The lane whose centre line is this arc. */
  constructor({ center, radius, startPhase, angle, direction }: Arc, width: number) {
    const endPhase = startPhase + direction * angle;
    super(Math.abs(radius * (endPhase - startPhase)), width);
    this.center = center;
    this.radius = radius;
    this.startPhase = startPhase;
    this.angle = angle;
    this.direction = direction;
    this.endPhase = endPhase;
    this.#x = center[0];
    this.#y = center[1];
    this.#midX = Math.cos((startPhase + endPhase) / 2);
    this.#midY = Math.sin((startPhase + endPhase) / 2);
    this.#reach = Math.ceil(this.length);
  }

  /** {@inheritDoc} */
  position(s: number, lateral: number): Vec2 {
    const phase = this.direction * s / this.radius + this.startPhase, distance = this.radius + lateral * this.direction;
    return [this.#x + distance * Math.cos(phase), this.#y + distance * Math.sin(phase)];
  }

  /** {@inheritDoc} */
  headingThetaAt(s: number): number {
    return this.direction * (s / this.radius + TAU / 4) + this.startPhase;
  }

  /** {@inheritDoc} */
  project(point: Point, out: LanePoint): void {
    const dx = point.x - this.#x, dy = point.y - this.#y, distance = norm(dx, dy) || Number.EPSILON;
    const pastMiddle = Math.atan2(this.#midX * dy - this.#midY * dx, this.#midX * dx + this.#midY * dy);
    const tangent = this.direction / distance;
    out.s = this.length / 2 + this.direction * pastMiddle * this.radius;
    out.lateral = this.direction * (distance - this.radius);
    out.cos = -dy * tangent;
    out.sin = dx * tangent;
  }

  /** {@inheritDoc} */
  covers({ s, lateral }: LanePoint): boolean {
    if (Math.abs(lateral) > this.width / 2 + SEAM) return false;
    const overhang = OVERHANG * this.radius / (this.radius + lateral * this.direction);
    return s >= -overhang && s <= this.#reach + overhang;
  }

  /**
   * The convex hull of its surface: the surface, and the segment between its inner edge and that edge's chord.
   * @internal
   */
  override claims(at: LanePoint): boolean {
    const distance = this.radius + at.lateral * this.direction, inner = this.radius - this.width / 2;
    if (distance >= inner || inner <= 0) return this.covers(at);
    const halfTurn = this.#reach / 2 / this.radius;
    const chord = inner * Math.cos(halfTurn) - OVERHANG * Math.sin(halfTurn);
    return distance * Math.cos(at.s / this.radius - halfTurn) >= chord;
  }

  /** {@inheritDoc} */
  stations(): number[] {
    // A chord over the angle a strays r a² / 8 from its arc. Keep that to 5 mm on the outer edge.
    const pieces = Math.ceil(this.angle / Math.sqrt(8 * 0.005 / (Math.abs(this.radius) + this.width / 2)));
    return Array.from({ length: pieces + 1 }, (_, i) => this.length * i / pieces);
  }
}
