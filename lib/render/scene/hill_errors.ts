/**
 * What is lost where a grid point is left out of the hills. Each point is the middle of a square, whose two triangles it
 * halves. Its value takes in those of all the points that depend on it.
 */

/** For each grid point. */
export interface HillErrors {
  /** The most that heights are out, in metres. */
  heights: Float32Array;
  /** How many cells of road a slope may cover, measured across. However low the slope is, it hides them. */
  buried: Float32Array;
}

/** The value at a point itself. Its square's corners lie `along` and `across` from it in the grid, `step` cells away. */
type Own = (at: number, along: number, across: number, step: number) => number;

/** The errors of a square grid with `cells` along each side, a power of two. */
export function hillErrors(heights: Float32Array, cells: number): HillErrors {
  const side = cells + 1, inland = new Uint8Array(heights.length);
  // Roads lie well within the flat, where all eight neighbours are flat too.
  const flatRow = (at: number): boolean => heights[at] === 0 && heights[at - 1] === 0 && heights[at + 1] === 0;
  for (let at = side + 1; at < heights.length - side - 1; at++) {
    if (flatRow(at) && flatRow(at - side) && flatRow(at + side)) inland[at] = 1;
  }
  const anyCorner = (values: ArrayLike<number>, at: number, along: number, across: number): boolean =>
    values[at - along] > 0 || values[at + along] > 0 ||
    (at >= across && values[at - across] > 0) || (at + across < values.length && values[at + across] > 0);
  const road = nested(cells, (at, along, across) => inland[at] || anyCorner(inland, at, along, across) ? 1 : 0);
  return {
    heights: nested(cells, (at, along) => Math.abs(heights[at] - (heights[at - along] + heights[at + along]) / 2)),
    buried: nested(cells, (at, along, across, step) => road[at] && anyCorner(heights, at, along, across) ? step : 0),
  };
}

/** Works from the finest level up: at each, the middles of the squares' sides, and then the squares' centres. */
function nested(cells: number, own: Own): Float32Array {
  const side = cells + 1, most = new Float32Array(side * side);
  const mostAt = (x: number, y: number): number => x < 0 || y < 0 || x > cells || y > cells ? 0 : most[y * side + x];
  for (let step = 1; step < cells; step *= 2) {
    const half = step >> 1, up = step * side;
    for (let y = 0; y <= cells; y += step) {
      const level = (y & step) === 0;
      for (let x = level ? step : 0; x <= cells; x += 2 * step) {
        const below = half === 0 ? 0 : Math.max(
          mostAt(x - half, y - half),
          mostAt(x + half, y - half),
          mostAt(x - half, y + half),
          mostAt(x + half, y + half),
        );
        most[y * side + x] = Math.max(below, own(y * side + x, level ? step : up, level ? up : step, step));
      }
    }
    for (let y = step; y < cells; y += 2 * step) {
      for (let x = step; x < cells; x += 2 * step) {
        const at = y * side + x, lean = ((x ^ y) & 2 * step) === 0 ? step : -step;
        const below = Math.max(most[at - step], most[at + step], most[at - up], most[at + up]);
        most[at] = Math.max(below, own(at, up + lean, up - lean, step));
      }
    }
  }
  return most;
}
