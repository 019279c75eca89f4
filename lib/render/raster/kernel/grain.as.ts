/** The backdrop's grain: three tiling pictures of one byte a texel, stored so that a bilinear look-up is one load. */
import { gather, mix, toInt } from "./frame.as";

const SIDE = 128;
/** Bytes in one picture, where each texel holds itself and its neighbours to the right, below, and both. */
export const PLANE: i32 = SIDE * SIDE * 4;
/** The pictures lie in the three pages after the module's own. */
const PLANES: i32 = 65536;

/** Takes in 128×128 texels of three bytes. */
export function setGrain(texels: usize): void {
  for (let plane = 0, out = PLANES; plane < 3; plane++) {
    for (let i = 0; i < SIDE * SIDE; i++) {
      for (let corner = 0; corner < 4; corner++) {
        const column = (i + (corner & 1)) % SIDE, row = (i / SIDE + (corner >> 1)) % SIDE;
        store<u8>(out++, load<u8>(texels + (row * SIDE + column) * 3 + plane));
      }
    }
  }
}

/** The grain at four points, given in texels from the centre of the first. `plane` is a multiple of `PLANE`. */
@inline
export function grainAt(x: v128, y: v128, plane: v128): v128 {
  const left = f32x4.floor(x), top = f32x4.floor(y), last = i32x4.splat(SIDE - 1), byte = i32x4.splat(255);
  const texel = v128.or(i32x4.shl(v128.and(toInt(left), last), 2), i32x4.shl(v128.and(toInt(top), last), 9));
  const four = gather(i32x4.add(i32x4.add(plane, i32x4.splat(PLANES)), texel)), across = f32x4.sub(x, left);
  const upper = mix(
    f32x4.convert_i32x4_s(v128.and(four, byte)),
    f32x4.convert_i32x4_s(v128.and(i32x4.shr_u(four, 8), byte)),
    across,
  );
  const lower = mix(
    f32x4.convert_i32x4_s(v128.and(i32x4.shr_u(four, 16), byte)),
    f32x4.convert_i32x4_s(i32x4.shr_u(four, 24)),
    across,
  );
  return mix(upper, lower, f32x4.sub(y, top));
}
