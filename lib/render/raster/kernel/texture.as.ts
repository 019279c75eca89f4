/** Bilinear look-up in a picture of 3 or 4 bytes a texel, four points at a time. */
import { clamp, gather, mulAdd, toInt } from "./frame.as";

/** Zero where there is no texture. */
export let texels: usize = 0;
export let texelBytes: i32 = 0;
let columns: i32 = 0;
let lines: i32 = 0;
let repeats: bool = false;

export function setTexture(at: usize, width: i32, height: i32, channels: i32, repeat: bool): void {
  texels = at;
  columns = width;
  lines = height;
  texelBytes = channels;
  repeats = repeat;
}

/** A texture coordinate in 256ths of a texel, from the centre of the first. */
@inline
function fixed(coordinate: v128, size: i32): v128 {
  const within = clamp(repeats ? f32x4.sub(coordinate, f32x4.floor(coordinate)) : coordinate, 0, 1);
  return toInt(mulAdd(within, f32x4.splat(f32(size << 8)), f32x4.splat(-128)));
}

/** The texel before a point, which may be one before the first. */
@inline
function before(point: v128, size: i32): v128 {
  const index = i32x4.shr_s(point, 8);
  return i32x4.add(index, v128.and(i32x4.shr_s(index, 31), i32x4.splat(repeats ? size : 1)));
}

/** The texel after a point, which may be one after the last. */
@inline
function after(point: v128, size: i32): v128 {
  const index = i32x4.add(i32x4.shr_s(point, 8), i32x4.splat(1));
  return i32x4.sub(index, v128.and(i32x4.eq(index, i32x4.splat(size)), i32x4.splat(repeats ? size : 1)));
}

/** Mixes colours byte by byte, by the low byte of `point`. */
@inline
function mixBytes(a: v128, b: v128, point: v128): v128 {
  const even = i16x8.splat(255), half = i16x8.splat(128), low = v128.and(point, i32x4.splat(255));
  const ofB = v128.or(low, i32x4.shl(low, 16)), ofA = i16x8.sub(i16x8.splat(256), ofB);
  const redBlue = i16x8.add(i16x8.mul(v128.and(a, even), ofA), i16x8.mul(v128.and(b, even), ofB));
  const greenAlpha = i16x8.add(i16x8.mul(i16x8.shr_u(a, 8), ofA), i16x8.mul(i16x8.shr_u(b, 8), ofB));
  return v128.or(i16x8.shr_u(i16x8.add(redBlue, half), 8), v128.andnot(i16x8.add(greenAlpha, half), even));
}

@inline
export function sample(u: v128, v: v128): v128 {
  const x = fixed(u, columns), y = fixed(v, lines);
  const across = i32x4.splat(texelBytes), down = i32x4.splat(texelBytes * columns), start = i32x4.splat(i32(texels));
  const left = i32x4.mul(before(x, columns), across), right = i32x4.mul(after(x, columns), across);
  const top = i32x4.add(start, i32x4.mul(before(y, lines), down));
  const bottom = i32x4.add(start, i32x4.mul(after(y, lines), down));
  const upper = mixBytes(gather(i32x4.add(top, left)), gather(i32x4.add(top, right)), x);
  return mixBytes(upper, mixBytes(gather(i32x4.add(bottom, left)), gather(i32x4.add(bottom, right)), x), y);
}
