/** The plain ways to fill a range image, which know nothing of edges. */
import type Delaunator from "delaunator";
import { loadNow } from "../../core/lazy.ts";

/** The filled cells of an image of depth and value: a column and a row for each, and the two numbers for each. */
export interface Sparse {
  width: number;
  height: number;
  cells: Float64Array;
  values: Float32Array;
}

function triangulate({ cells }: Sparse): Delaunator<Float64Array> {
  return new (loadNow<{ default: typeof Delaunator }>(import.meta.resolve("delaunator")).default)(cells);
}

/** Interpolates over the Delaunay triangles of the filled cells. Outside them the image is 0. */
export function fillLinear(sparse: Sparse): Float32Array {
  const { width, height, cells, values } = sparse,
    dense = new Float32Array(2 * width * height),
    { triangles } = triangulate(sparse);
  for (let at = 0; at < triangles.length; at += 3) {
    const a = 2 * triangles[at], b = 2 * triangles[at + 1], c = 2 * triangles[at + 2];
    const ax = cells[a],
      ay = cells[a + 1],
      bx = cells[b] - ax,
      by = cells[b + 1] - ay,
      cx = cells[c] - ax,
      cy = cells[c + 1] - ay;
    const area = bx * cy - by * cx;
    for (let y = Math.min(0, by, cy); y <= Math.max(0, by, cy); y++) {
      for (let x = Math.min(0, bx, cx); x <= Math.max(0, bx, cx); x++) {
        const ofB = (x * cy - y * cx) / area, ofC = (bx * y - by * x) / area, cell = 2 * ((ay + y) * width + ax + x);
        if (!(ofB >= 0 && ofC >= 0 && ofB + ofC <= 1 + 1e-9)) continue;
        for (let i = 0; i < 2; i++) {
          dense[cell + i] = (1 - ofB - ofC) * values[a + i] + ofB * values[b + i] + ofC * values[c + i];
        }
      }
    }
  }
  return dense;
}

/** Gives each cell what the nearest filled one has. */
export function fillNearest({ width, height, cells, values }: Sparse): Float32Array {
  const dense = new Float32Array(2 * width * height), columns = Array.from({ length: width }, (): number[] => []);
  for (let at = 0; at < cells.length; at += 2) columns[cells[at]].push(at);
  const nearestIn = new Int32Array(width), gaps = new Float64Array(width);
  for (let row = 0; row < height && cells.length > 0; row++) {
    gaps.fill(Infinity);
    columns.forEach((list, column) => {
      for (const at of list) {
        if ((cells[at + 1] - row) ** 2 < gaps[column]) {
          [gaps[column], nearestIn[column]] = [(cells[at + 1] - row) ** 2, at];
        }
      }
    });
    for (let column = 0; column < width; column++) {
      let best = 0, least = Infinity;
      for (let side = 0; Math.abs(side) < width && side * side < least; side = side > 0 ? -side : 1 - side) {
        if (gaps[column + side] + side * side < least) {
          [least, best] = [gaps[column + side] + side * side, nearestIn[column + side]];
        }
      }
      dense[2 * (row * width + column)] = values[best];
      dense[2 * (row * width + column) + 1] = values[best + 1];
    }
  }
  return dense;
}
