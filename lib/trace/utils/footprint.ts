import { boundsOfPoints, boxAt, boxContains, boxCorners, boxGap, type OrientedBox } from "../../geometry/box.ts";
import type { Vec2 } from "../../geometry/vector.ts";

/** The rectangle that a car covers, in metres to the right and forward. */
export class Footprint {
  readonly #box: OrientedBox;
  /** Its corners, anticlockwise from the rear right, and the first again. */
  readonly exterior: Vec2[];
  /** In square metres. */
  readonly area: number;
  /** The least x and y, then the greatest. */
  readonly bounds: [minX: number, minY: number, maxX: number, maxY: number];

  /** A rectangle centred on a pose. */
  constructor([x, y, yaw]: readonly number[], length: number, width: number) {
    this.#box = boxAt([x, y], yaw + Math.PI / 2, length, width);
    const corners = boxCorners(this.#box), { minX, minY, maxX, maxY } = boundsOfPoints(corners.flat());
    this.exterior = [2, 3, 0, 1, 2].map((corner) => [...corners[corner]]);
    this.area = length * width;
    this.bounds = [minX, minY, maxX, maxY];
  }

  /** Whether a point lies in it. */
  contains([x, y]: Readonly<Vec2>): boolean {
    return boxContains(this.#box, { x, y });
  }

  /** Whether two cars touch. Both must be seen from one reference. */
  intersects(other: Footprint): boolean {
    return boxGap(this.#box, other.#box) <= 0;
  }
}
