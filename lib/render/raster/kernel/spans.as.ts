/** The pixel loops: fills the samples that one triangle covers, four at a time. */
import {
  channel,
  clamp,
  colors,
  depths,
  far,
  ids,
  mulAdd,
  orthographic,
  pack,
  rows,
  SAMPLE_X,
  samples,
  storeWhere,
  stride,
  toInt,
  width,
} from "./frame.as";
import { sample, texelBytes, texels } from "./texture.as";
import { DEPTH, W, X, Y } from "./vertices.as";

/** One colour, with no depth test. */
export const PAINT: i32 = 0;
/** One colour. */
export const FLAT: i32 = 1;
/** Colours and texture coordinates that vary between the corners. */
export const SHADED: i32 = 2;

/** For each corner of a shaded triangle: red, green, blue, a spare, u and v, as floats, in 32 bytes. */
export const CORNERS: usize = memory.data(3 * 32, 16);
/** The first and the last column of four rows. */
const ENDS: usize = memory.data(32, 16);

let mode: i32 = FLAT;
let id: u32 = 0;
/** What nearness is multiplied by for the depth test. Infinite where there is no test. */
let favour: f32 = 1;

// Functions of the pixel, `a x + b y + c`: nearness, and the weights of the second corner, the third and all three.
let nearA: f64 = 0, nearB: f64 = 0, nearC: f64 = 0;
let secondA: f64 = 0, secondB: f64 = 0, secondC: f64 = 0;
let thirdA: f64 = 0, thirdB: f64 = 0, thirdC: f64 = 0;
let totalA: f64 = 0, totalB: f64 = 0, totalC: f64 = 0;

export function setSpans(kind: i32, label: u32, bias: f32): void {
  mode = kind;
  id = label;
  favour = 1 + bias;
}

/** Works from homogeneous corners, so the result holds for a triangle that reaches behind the camera too. */
@inline
export function setPlanes(a: usize, b: usize, c: usize, determinant: f64): void {
  const ax = load<f64>(a, X), ay = load<f64>(a, Y), aw = load<f64>(a, W), scale = 1 / determinant;
  const bx = load<f64>(b, X) - ax, by = load<f64>(b, Y) - ay, bw = load<f64>(b, W) - aw;
  const cx = load<f64>(c, X) - ax, cy = load<f64>(c, Y) - ay, cw = load<f64>(c, W) - aw;
  nearA = totalA = (by * cw - bw * cy) * scale;
  nearB = totalB = (bw * cx - bx * cw) * scale;
  nearC = totalC = (bx * cy - by * cx) * scale;
  if (mode != SHADED && !orthographic) return;
  secondA = (cy * aw - cw * ay) * scale;
  secondB = (cw * ax - cx * aw) * scale;
  secondC = (cx * ay - cy * ax) * scale;
  thirdA = (ay * bw - aw * by) * scale;
  thirdB = (aw * bx - ax * bw) * scale;
  thirdC = (ax * by - ay * bx) * scale;
  if (!orthographic) return;
  const depth = load<f64>(a, DEPTH), toB = depth - load<f64>(b, DEPTH), toC = depth - load<f64>(c, DEPTH);
  nearA = secondA * toB + thirdA * toC;
  nearB = secondB * toB + thirdB * toC;
  nearC = secondC * toB + thirdC * toC + far - depth;
}

/** A function of the pixel, at `steps` columns from (x, y). */
@inline
function along(a: f64, b: f64, c: f64, x: f64, y: f64, steps: v128): v128 {
  return mulAdd(steps, f32x4.splat(f32(a)), f32x4.splat(f32(a * x + b * y + c)));
}

/** Which of four columns, counted from a span's start, lie in it. */
@inline
function covered(steps: v128, length: v128): v128 {
  return v128.and(f32x4.ge(steps, f32x4.splat(0)), f32x4.lt(steps, length));
}

@inline
function firstSteps(start: i32): v128 {
  return f32x4.sub(f32x4(0, 1, 2, 3), f32x4.splat(f32(start & 3)));
}

@inline
function paintSpan(line: usize, start: i32, end: i32, color: u32): void {
  const length = f32x4.splat(f32(end - start)), colorsAt = colors, idsAt = ids;
  let steps = firstSteps(start);
  for (let at = line + ((start & ~3) << 2), last = line + (end << 2); at < last; at += 16) {
    const mask = covered(steps, length);
    storeWhere(colorsAt + at, i32x4.splat(color), mask);
    if (idsAt) storeWhere(idsAt + at, i32x4.splat(id), mask);
    steps = f32x4.add(steps, f32x4.splat(4));
  }
}

@inline
function flatSpan(line: usize, start: i32, end: i32, x: f64, y: f64, color: u32): void {
  const length = f32x4.splat(f32(end - start)), colorsAt = colors, depthsAt = depths, idsAt = ids;
  const slope = f32x4.splat(f32(nearA)), first = f32x4.splat(f32(nearA * x + nearB * y + nearC));
  const paint = i32x4.splat(color), bias = f32x4.splat(favour);
  let steps = firstSteps(start);
  for (let at = line + ((start & ~3) << 2), last = line + (end << 2); at < last; at += 16) {
    const nearness = mulAdd(steps, slope, first);
    const mask = v128.and(covered(steps, length), f32x4.gt(f32x4.mul(nearness, bias), v128.load(depthsAt + at)));
    storeWhere(depthsAt + at, nearness, mask);
    storeWhere(colorsAt + at, paint, mask);
    if (idsAt) storeWhere(idsAt + at, i32x4.splat(id), mask);
    steps = f32x4.add(steps, f32x4.splat(4));
  }
}

/** One value of `CORNERS`, where the second and third corners hold their differences from the first. */
@inline
function blend(offset: usize, second: v128, third: v128): v128 {
  const at = CORNERS + offset;
  return mulAdd(third, v128.load32_splat(at, 64), mulAdd(second, v128.load32_splat(at, 32), v128.load32_splat(at)));
}

function shadedSpan(line: usize, start: i32, end: i32, x: f64, y: f64): void {
  const length = f32x4.splat(f32(end - start)), tested = favour < Infinity;
  let steps = f32x4.sub(firstSteps(start), f32x4.splat(4));
  for (let at = line + ((start & ~3) << 2), last = line + (end << 2); at < last; at += 16) {
    steps = f32x4.add(steps, f32x4.splat(4));
    const nearness = along(nearA, nearB, nearC, x, y, steps);
    let mask = covered(steps, length);
    if (tested) mask = v128.and(mask, f32x4.gt(f32x4.mul(nearness, f32x4.splat(favour)), v128.load(depths + at)));
    if (!v128.any_true(mask)) continue;
    const scale = f32x4.div(f32x4.splat(1), along(totalA, totalB, totalC, x, y, steps));
    const second = f32x4.mul(along(secondA, secondB, secondC, x, y, steps), scale);
    const third = f32x4.mul(along(thirdA, thirdB, thirdC, x, y, steps), scale);
    let red = blend(0, second, third), green = blend(4, second, third), blue = blend(8, second, third);
    if (texels) {
      const texel = sample(blend(16, second, third), blend(20, second, third)), unit = f32x4.splat(1.0 / 255);
      red = f32x4.mul(f32x4.mul(red, unit), channel(texel, 0));
      green = f32x4.mul(f32x4.mul(green, unit), channel(texel, 8));
      blue = f32x4.mul(f32x4.mul(blue, unit), channel(texel, 16));
      if (texelBytes == 4) mask = v128.and(mask, i32x4.shr_s(texel, 31));
    }
    storeWhere(colors + at, pack(red, green, blue), mask);
    if (tested) storeWhere(depths + at, nearness, mask);
    if (ids) storeWhere(ids + at, i32x4.splat(id), mask);
  }
}

/** The first row of samples at or below `y`, within the frame. */
@inline
export function rowAt(y: f64): i32 {
  const row = Math.ceil(y * samples - 0.5);
  return row > 0 ? (row < rows ? i32(row) : rows) : 0;
}

/**
 * Fills a triangle given in pixels. An edge is always worked out from its upper end, so two triangles that share it
 * leave no gap and no overlap. A sample on an edge belongs to the triangle to its right, or below.
 */
export function fillTriangle(top: v128, middle: v128, bottom: v128, color: u32): void {
  let spare = top;
  if (f64x2.extract_lane(middle, 1) < f64x2.extract_lane(top, 1)) (top = middle, middle = spare);
  spare = middle;
  if (f64x2.extract_lane(bottom, 1) < f64x2.extract_lane(middle, 1)) (middle = bottom, bottom = spare);
  spare = top;
  if (f64x2.extract_lane(middle, 1) < f64x2.extract_lane(top, 1)) (top = middle, middle = spare);
  const ax = f64x2.extract_lane(top, 0), bx = f64x2.extract_lane(middle, 0), cx = f64x2.extract_lane(bottom, 0);
  const ay = f64x2.extract_lane(top, 1), by = f64x2.extract_lane(middle, 1), cy = f64x2.extract_lane(bottom, 1);
  const firstRow = rowAt(ay), turnRow = rowAt(by), endRow = rowAt(cy);
  const long = (cx - ax) / (cy - ay), upper = (bx - ax) / (by - ay), lower = (cx - bx) / (cy - by);
  const pitch = samples == 4 ? 0.25 : 1.0, down = f32x4.mul(f32x4(0, 1, 2, 3), f32x4.splat(f32(pitch)));
  for (let base = firstRow & ~3; base < endRow; base += 4) {
    const y = (base + 0.5) * pitch, row = i32x4.add(i32x4.splat(base), i32x4(0, 1, 2, 3));
    const one = edgeAt(ax, ay, long, y, down);
    const other = v128.bitselect(
      edgeAt(ax, ay, upper, y, down),
      edgeAt(bx, by, lower, y, down),
      i32x4.lt_s(row, i32x4.splat(turnRow)),
    );
    const starts = columnAt(f32x4.pmin(one, other)), ends = columnAt(f32x4.pmax(one, other));
    const inside = v128.and(i32x4.ge_s(row, i32x4.splat(firstRow)), i32x4.lt_s(row, i32x4.splat(endRow)));
    v128.store(ENDS, starts);
    v128.store(ENDS, ends, 16);
    for (let left = i32x4.bitmask(v128.and(inside, i32x4.lt_s(starts, ends))); left; left &= left - 1) {
      const lane = ctz(left), start = load<i32>(ENDS + (lane << 2)), end = load<i32>(ENDS + (lane << 2), 16);
      const line = usize((base + lane) * stride), x = f64(start) + load<f32>(SAMPLE_X + (lane << 2));
      if (mode == FLAT) flatSpan(line, start, end, x, y + lane * pitch, color);
      else if (mode == PAINT) paintSpan(line, start, end, color);
      else shadedSpan(line, start, end, x, y + lane * pitch);
    }
  }
}

/** Where an edge through (x, y) crosses four rows. */
@inline
function edgeAt(x: f64, y: f64, slope: f64, rowY: f64, down: v128): v128 {
  return mulAdd(down, f32x4.splat(f32(slope)), f32x4.splat(f32(x + (rowY - y) * slope)));
}

/** The first column whose sample is at or right of `x`, within the frame. */
@inline
function columnAt(x: v128): v128 {
  return toInt(f32x4.ceil(clamp(f32x4.sub(x, v128.load(SAMPLE_X)), 0, f32(width))));
}
