/** Carries vertices from a mesh to the image. They stay in doubles, so a map may lie far from the origin. */
import { far, height, near, orthographic, width } from "./frame.as";

/** Doubles that the host fills before a draw: the 3×4 matrix to the image, the 3×3 one for normals, and the light. */
export const UNIFORMS: usize = memory.data(26 * 8, 16);

/** A projected vertex: homogeneous x, y and w, depth, pixel x and y, and the sides of the view that it is beyond. */
export const VERTEX_BYTES: usize = 64;
export const X: usize = 0, Y: usize = 8, W: usize = 16, DEPTH: usize = 24, PIXEL_X: usize = 32, PIXEL_Y: usize = 40;
export const OUTSIDE: usize = 48;
/** The bit of `OUTSIDE` for the near plane. */
export const TOO_NEAR: i32 = 1;

@inline
export function uniform(index: i32): f64 {
  return load<f64>(UNIFORMS + (index << 3));
}

@inline
function row(first: i32, x: f64, y: f64, z: f64): f64 {
  return uniform(first) * x + uniform(first + 1) * y + uniform(first + 2) * z;
}

export function project(positions: usize, count: i32, out: usize): void {
  const right = f64(width), bottom = f64(height);
  for (let i = 0; i < count; i++, positions += 12, out += VERTEX_BYTES) {
    const px = f64(load<f32>(positions)), py = f64(load<f32>(positions, 4)), pz = f64(load<f32>(positions, 8));
    const x = row(0, px, py, pz) + uniform(3), y = row(4, px, py, pz) + uniform(7);
    const depth = row(8, px, py, pz) + uniform(11), w = orthographic ? 1.0 : depth, scale = 1 / w;
    store<f64>(out, x, X);
    store<f64>(out, y, Y);
    store<f64>(out, w, W);
    store<f64>(out, depth, DEPTH);
    store<f64>(out, x * scale, PIXEL_X);
    store<f64>(out, y * scale, PIXEL_Y);
    const outside = i32(depth < near) | i32(depth > far) << 1 | i32(x < 0) << 2 | i32(x > right * w) << 3 |
      i32(y < 0) << 4 | i32(y > bottom * w) << 5;
    store<i32>(out, outside, OUTSIDE);
  }
}

/** The corners that `clipToNear` leaves, as pixel x and y. */
export const CLIPPED: usize = memory.data(4 * 16, 16);

/** Both triangles of an edge cut it from its visible end, so they agree on the point to the last bit. */
function cut(inside: usize, outside: usize, out: usize): void {
  const depth = load<f64>(inside, DEPTH), share = (depth - near) / (depth - load<f64>(outside, DEPTH));
  const from = v128.load(inside, X), step = f64x2.mul(f64x2.sub(v128.load(outside, X), from), f64x2.splat(share));
  v128.store(out, f64x2.div(f64x2.add(from, step), f64x2.splat(orthographic ? 1.0 : near)));
}

function clipEdge(from: usize, to: usize, out: usize): usize {
  const fromHidden = load<i32>(from, OUTSIDE) & TOO_NEAR, toHidden = load<i32>(to, OUTSIDE) & TOO_NEAR;
  if (!fromHidden) {
    v128.store(out, v128.load(from, PIXEL_X));
    out += 16;
  }
  if (fromHidden == toHidden) return out;
  cut(fromHidden ? to : from, fromHidden ? from : to, out);
  return out + 16;
}

/** Writes the part of a triangle beyond the near plane to `CLIPPED`, and returns its number of corners. */
export function clipToNear(a: usize, b: usize, c: usize): i32 {
  return i32(clipEdge(c, a, clipEdge(b, c, clipEdge(a, b, CLIPPED))) - CLIPPED) >> 4;
}

/** How brightly a surface is lit, from its normal in the mesh's axes, of any length. */
@inline
export function brightness(x: f64, y: f64, z: f64): f32 {
  const nx = row(12, x, y, z), ny = row(15, x, y, z), nz = row(18, x, y, z), facing = row(21, nx, ny, nz);
  return f32(uniform(24) + (facing > 0 ? uniform(25) * facing / Math.sqrt(nx * nx + ny * ny + nz * nz) : 0));
}
