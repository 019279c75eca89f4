/** Where a picture is taken from, and through what lens. */

/** A 3×4 matrix by rows: a linear map with a shift in the last column. A 4×4 matrix by rows serves too. */
export type Affine = ArrayLike<number>;

/** The matrix that changes nothing. */
export const IDENTITY: Affine = Float64Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0);

/**
 * A camera, with x to the right, y down and z forward. The point (x, y, z) lands at `((fx x + skew y) / z + cx,
 * fy y / z + cy)`, or the same without the division if it is orthographic. The centre of the first pixel is
 * (0.5, 0.5), so add 0.5 to the `cx` and `cy` of an OpenCV calibration.
 */
export interface RasterView {
  /** Columns of pixels. */
  width: number;
  /** Rows of pixels. */
  height: number;
  /** The focal length across, in pixels; or pixels a metre, if orthographic. */
  fx: number;
  /** The same, down. */
  fy: number;
  /** The column of the optical axis. */
  cx: number;
  /** The row of the optical axis. */
  cy: number;
  /** The shear of the pixel grid. 0 by default. */
  skew?: number;
  /** From the world to the camera. */
  extrinsics: Affine;
  /** The least depth that is drawn, in metres. Above 0, unless orthographic. */
  near: number;
  /** The greatest depth that is drawn. It may be `Infinity`, unless orthographic. */
  far: number;
  /** Whether the rays are parallel. */
  orthographic?: boolean;
}

/**
 * An orthographic view straight down on (x, y), in which the direction `up` (radians from the x axis) points to the
 * top of the picture. It sees heights within 100 m of the ground.
 */
export function overheadView(
  width: number,
  height: number,
  x: number,
  y: number,
  up: number,
  pixelsPerMetre: number,
): RasterView {
  const cos = Math.cos(up), sin = Math.sin(up);
  const extrinsics = [sin, -cos, 0, cos * y - sin * x, -cos, -sin, 0, cos * x + sin * y, 0, 0, -1, 100];
  const fx = pixelsPerMetre;
  return {
    width,
    height,
    fx,
    fy: fx,
    cx: width / 2,
    cy: height / 2,
    extrinsics,
    near: 0,
    far: 200,
    orthographic: true,
  };
}

/** Writes the map that applies `second` after `first` to `out`, which must be neither. */
export function compose(second: Affine, first: Affine, out: Float64Array = new Float64Array(12)): Float64Array {
  for (let row = 0; row < 12; row += 4) {
    const a = second[row], b = second[row + 1], c = second[row + 2];
    for (let column = 0; column < 4; column++) {
      out[row + column] = a * first[column] + b * first[4 + column] + c * first[8 + column];
    }
    out[row + 3] += second[row + 3];
  }
  return out;
}
