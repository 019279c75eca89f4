/**
 * The exact share of each pixel that flat outlines cover, in four layers. Each edge adds the area to its right as
 * differences along the row, so a running sum gives the share. Outlines that abut leave no crack, and a line thinner
 * than a pixel keeps its weight wherever it falls, so it does not shimmer.
 */
import { height, near, stride, width } from "./frame.as";
import { uniform } from "./vertices.as";

/** Rows of pixels, each with four floats. */
export let shares: usize = 0;
/** Bytes in a row, which has two spare pixels. */
export let shareStride: i32 = 0;

/** The first float of the layer being drawn, and what a whole pixel adds to it. */
let layer: usize = 0;
let weight: f64 = 1;

/** The rows above this one are all sky, and their shares are neither cleared nor read. */
export let skyRows: i32 = 0;

export function clearShares(at: usize, firstRow: i32): void {
  skyRows = firstRow;
  shares = at;
  shareStride = (stride << 2) + 32;
  memory.fill(at + shareStride * firstRow, 0, shareStride * (height - firstRow));
}

/** Adds a piece of an edge that falls by `drop` within one pixel, around the column `x`. */
@inline
function addPiece(line: usize, column: i32, x: f64, drop: f64): void {
  const at = line + (column << 4), beyond = drop * (x - column);
  store<f32>(at, load<f32>(at) + f32(drop - beyond));
  store<f32>(at, load<f32>(at, 16) + f32(beyond), 16);
}

/** Adds the part of an edge that lies in one row. What is left of the frame counts as at its first column. */
@inline
function addRow(line: usize, left: f64, right: f64, drop: f64): void {
  const end = f64(width);
  if (left >= end) return;
  if (right <= 0) return addPiece(line, 0, 0, drop);
  const first = Math.floor(left);
  if (right <= first + 1) return addPiece(line, i32(first), (left + right) * 0.5, drop);
  const rate = drop / (right - left);
  if (left < 0) {
    addPiece(line, 0, 0, -left * rate);
    left = 0;
  }
  if (right > end) right = end;
  for (let column = i32(left); left < right; column++) {
    const next = f64(column + 1) < right ? f64(column + 1) : right;
    addPiece(line, column, (left + next) * 0.5, (next - left) * rate);
    left = next;
  }
}

function addEdge(fromX: f64, fromY: f64, toX: f64, toY: f64): void {
  const falls = fromY < toY, signed = falls ? weight : -weight;
  let x = falls ? fromX : toX, y = falls ? fromY : toY, bottom = falls ? toY : fromY;
  if (!(bottom > 0 && y < f64(height) && (fromX < f64(width) || toX < f64(width)))) return;
  const slope = (toX - fromX) / (toY - fromY);
  if (!isFinite(slope)) return;
  if (y < 0) {
    x -= y * slope;
    y = 0;
  }
  if (bottom > f64(height)) bottom = f64(height);
  for (let row = i32(y); y < bottom; row++) {
    const nextY = f64(row + 1) < bottom ? f64(row + 1) : bottom, nextX = x + (nextY - y) * slope;
    addRow(layer + row * shareStride, slope < 0 ? nextX : x, slope < 0 ? x : nextX, (nextY - y) * signed);
    x = nextX;
    y = nextY;
  }
}

@inline
function project(first: i32, point: usize): f64 {
  return uniform(first) * load<f32>(point) + uniform(first + 1) * load<f32>(point, 4) + uniform(first + 3);
}

/** Walks one ring, leaving out what is nearer than the near plane. */
@inline
function addRing(start: usize, end: usize): void {
  let lastX = project(0, end - 8), lastY = project(4, end - 8), lastW = project(8, end - 8);
  // The pen draws nothing from NaN, so its first move only puts it down.
  let penX = NaN, penY = NaN, firstX = NaN, firstY = NaN;
  for (let point = start; point < end; point += 8) {
    const x = project(0, point), y = project(4, point), w = project(8, point);
    if ((w >= near) != (lastW >= near)) {
      const share = (near - lastW) / (w - lastW);
      const cutX = (lastX + share * (x - lastX)) / near, cutY = (lastY + share * (y - lastY)) / near;
      if (isNaN(firstX)) (firstX = cutX, firstY = cutY);
      addEdge(penX, penY, cutX, cutY);
      (penX = cutX, penY = cutY);
    }
    if (w >= near) {
      const scale = 1 / w, pixelX = x * scale, pixelY = y * scale;
      if (isNaN(firstX)) (firstX = pixelX, firstY = pixelY);
      addEdge(penX, penY, pixelX, pixelY);
      (penX = pixelX, penY = pixelY);
    }
    (lastX = x, lastY = y, lastW = w);
  }
  addEdge(penX, penY, firstX, firstY);
}

/** Adds rings of x, y pairs at height 0 to a layer. Returns the first ring whose end is out of order, or -1. */
export function addRings(points: usize, pointCount: u32, ends: usize, count: i32, index: i32, amount: f64): i32 {
  layer = shares + (index << 2);
  weight = amount;
  for (let ring = 0, start: u32 = 0; ring < count; ring++) {
    const end = load<u32>(ends + (ring << 2));
    if (end <= start || end > pointCount) return ring;
    addRing(points + (start << 3), points + (end << 3));
    start = end;
  }
  return -1;
}
