/** Turns the frame's samples into tightly packed images. Each may write up to a vector beyond its image. */
import { colors, depths, emptiness, far, height, ids, orthographic, samples, stride, width } from "./frame.as";

/** Stores four colours without their fourth bytes. */
@inline
export function storeRgb(at: usize, color: v128): void {
  v128.store(at, i8x16.shuffle(color, color, 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0));
}

@inline
function meanOfRows(at: usize): v128 {
  const even = i16x8.splat(255);
  let redBlue = i16x8.splat(2), greenAlpha = redBlue;
  for (let row = 0; row < 4; row++, at += stride) {
    redBlue = i16x8.add(redBlue, v128.and(v128.load(at), even));
    greenAlpha = i16x8.add(greenAlpha, i16x8.shr_u(v128.load(at), 8));
  }
  return v128.or(i16x8.shr_u(redBlue, 2), i16x8.shl(i16x8.shr_u(greenAlpha, 2), 8));
}

export function readColor(out: usize, channels: i32): void {
  for (let y = 0; y < height; y++, out += width * channels) {
    const line = colors + y * samples * stride;
    for (let x = 0; x < width; x += 4) {
      const color = samples == 4 ? meanOfRows(line + (x << 2)) : v128.load(line + (x << 2));
      if (channels == 3) storeRgb(out + x * 3, color);
      else v128.store(out + (x << 2), color);
    }
  }
}

export function readDepth(out: usize): void {
  for (let y = 0; y < height; y++, out += width << 2) {
    const line = depths + y * samples * stride;
    for (let x = 0; x < width << 2; x += 16) {
      const nearness = v128.load(line + x);
      const depth = orthographic ? f32x4.sub(f32x4.splat(f32(far)), nearness) : f32x4.div(f32x4.splat(1), nearness);
      v128.store(out + x, v128.bitselect(depth, f32x4.splat(Infinity), f32x4.gt(nearness, f32x4.splat(emptiness))));
    }
  }
}

export function readIds(out: usize): void {
  for (let y = 0; y < height; y++) memory.copy(out + (y * width << 2), ids + y * samples * stride, width << 2);
}

/** Divides bytes by 255. */
export function bytesToUnit(from: usize, count: i32, out: usize): void {
  for (const end = from + count; from < end; from += 4, out += 16) {
    const whole = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(from)));
    v128.store(out, f32x4.div(f32x4.convert_i32x4_s(whole), f32x4.splat(255)));
  }
}

/** Weaves `depth` runs of `count` bytes, which lie `pitch` apart, so that each byte stands beside its fellows. */
export function weave(from: usize, pitch: i32, count: i32, depth: i32, out: usize): void {
  if (depth != 3) {
    for (let run = 0; run < depth; run++, from += pitch, out++) {
      for (let i = 0; i < count; i++) store<u8>(out + i * depth, load<u8>(from + i));
    }
    return;
  }
  for (const end = from + count; from < end; from += 4, out += 12) {
    const three = v128.load32_lane(from + 2 * pitch, v128.load32_lane(from + pitch, v128.load32_zero(from), 1), 2);
    v128.store(out, i8x16.shuffle(three, three, 0, 4, 8, 1, 5, 9, 2, 6, 10, 3, 7, 11, 0, 0, 0, 0));
  }
}
