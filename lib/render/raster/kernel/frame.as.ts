/**
 * The frame being drawn. With four samples a pixel, each row of pixels is four rows of samples, and each of those is
 * shifted sideways by its own amount. That is the rotated grid, stored so that a vector holds four neighbours in a row.
 */

export let width: i32 = 0;
export let height: i32 = 0;
/** Samples in a pixel: 1 or 4. */
export let samples: i32 = 1;
/** Rows of samples. */
export let rows: i32 = 0;
/** Bytes in a row of any buffer: the width rounded up to whole vectors. */
export let stride: i32 = 0;
export let colors: usize = 0;
/** Nearness, which is linear across a triangle's image: `1 / depth`, or `far - depth` in an orthographic view. */
export let depths: usize = 0;
/** Zero where the frame has no ids. */
export let ids: usize = 0;
export let orthographic: bool = false;
export let near: f64 = 0;
export let far: f64 = 0;
/** The nearness of a sample that nothing covers. */
export let emptiness: f32 = 0;
/** Where in its pixel, from the left, the sample of each of four rows lies. */
export const SAMPLE_X: usize = memory.data(16, 16);

export function setFrame(w: i32, h: i32, count: i32, colorsAt: usize, depthsAt: usize, idsAt: usize): void {
  width = w;
  height = h;
  samples = count;
  rows = h * count;
  stride = ((w + 3) & ~3) << 2;
  colors = colorsAt;
  depths = depthsAt;
  ids = idsAt;
  if (ids) memory.fill(ids, 0, rows * stride);
  v128.store(SAMPLE_X, count == 4 ? f32x4(0.375, 0.875, 0.125, 0.625) : f32x4.splat(0.5));
}

export function setDepthRange(nearest: f64, farthest: f64, flat: bool): void {
  near = nearest;
  far = farthest;
  orthographic = flat;
  emptiness = flat ? 0 : f32(1 / farthest);
}

/** The colour of the haze, as floats. */
export const HAZE: usize = memory.data(16, 16);
let hazeStart: f32 = 0;
/** How much thicker the haze gets in a metre. Zero where there is none. */
export let hazeRate: f32 = 0;

export function setHaze(red: f32, green: f32, blue: f32, start: f32, rate: f32): void {
  v128.store(HAZE, f32x4(red, green, blue, 255));
  hazeStart = start;
  hazeRate = rate;
}

/** One channel of the haze's colour. */
@inline
export function haze(index: i32): v128 {
  return v128.load32_splat(HAZE + (index << 2));
}

/** The share of haze at four depths: a smooth step. */
@inline
export function hazeAt(depth: v128): v128 {
  const t = clamp(f32x4.mul(f32x4.sub(depth, f32x4.splat(hazeStart)), f32x4.splat(hazeRate)), 0, 1);
  return f32x4.mul(f32x4.mul(t, t), mulAdd(t, f32x4.splat(-2), f32x4.splat(3)));
}

function fill(start: usize, value: v128): void {
  for (let at = start, end = start + rows * stride; at < end; at += 16) v128.store(at, value);
}

export function clear(color: u32): void {
  fill(colors, i32x4.splat(color));
  fill(depths, f32x4.splat(emptiness));
}

/** Stores the lanes of `value` that `mask` picks. */
@inline
export function storeWhere(at: usize, value: v128, mask: v128): void {
  v128.store(at, v128.bitselect(value, v128.load(at), mask));
}

@inline
export function clamp(value: v128, low: f32, high: f32): v128 {
  return f32x4.pmin(f32x4.splat(high), f32x4.pmax(f32x4.splat(low), value));
}

/** `a * b + c`, rounded twice, so that every processor agrees. */
@inline
export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return f32x4.add(f32x4.mul(a, b), c);
}

@inline
export function mix(from: v128, to: v128, share: v128): v128 {
  return mulAdd(f32x4.sub(to, from), share, from);
}

/** The nearest integers to floats below 2^22 in size. Adding 1.5 * 2^23 leaves them in the low bits. */
@inline
export function toInt(value: v128): v128 {
  const magic = f32x4.splat(12582912);
  return i32x4.sub(f32x4.add(value, magic), magic);
}

/** One byte of each of four colours, as floats. */
@inline
export function channel(packed: v128, shift: i32): v128 {
  return f32x4.convert_i32x4_s(v128.and(i32x4.shr_u(packed, shift), i32x4.splat(255)));
}

/** Four opaque colours from their channels, each held between 0 and 255. */
@inline
export function pack(red: v128, green: v128, blue: v128): v128 {
  const low = i16x8.narrow_i32x4_s(toInt(red), toInt(green)),
    high = i16x8.narrow_i32x4_s(toInt(blue), i32x4.splat(255));
  const planes = i8x16.narrow_i16x8_u(low, high);
  return i8x16.shuffle(planes, planes, 0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
}

/** The 32 bits at each of four addresses. */
@inline
export function gather(at: v128): v128 {
  let found = v128.load32_zero(i32x4.extract_lane(at, 0));
  found = v128.load32_lane(i32x4.extract_lane(at, 1), found, 1);
  found = v128.load32_lane(i32x4.extract_lane(at, 2), found, 2);
  return v128.load32_lane(i32x4.extract_lane(at, 3), found, 3);
}
