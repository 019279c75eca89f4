/** Walks a mesh's triangles: drops those out of sight, colours and lights the rest, and hands them to the pixel loops. */
import { HAZE, hazeAt, hazeRate, mix } from "./frame.as";
import { CORNERS, fillTriangle, FLAT, PAINT, rowAt, setPlanes, setSpans, SHADED } from "./spans.as";
import { texels } from "./texture.as";
import {
  brightness,
  CLIPPED,
  clipToNear,
  DEPTH,
  OUTSIDE,
  PIXEL_X,
  PIXEL_Y,
  TOO_NEAR,
  VERTEX_BYTES,
  W,
  X,
  Y,
} from "./vertices.as";

// Each is zero where the mesh has none.
let faceColors: usize = 0;
let vertexColors: usize = 0;
let normals: usize = 0;
let uvs: usize = 0;

export function setAttributes(faceColorsAt: usize, vertexColorsAt: usize, normalsAt: usize, uvsAt: usize): void {
  faceColors = faceColorsAt;
  vertexColors = vertexColorsAt;
  normals = normalsAt;
  uvs = uvsAt;
}

@inline
export function unpack(color: u32): v128 {
  return f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(i32x4.splat(color))));
}

@inline
function repack(color: v128): u32 {
  const whole = i32x4.trunc_sat_f32x4_s(f32x4.add(color, f32x4.splat(0.5))),
    shorts = i16x8.narrow_i32x4_s(whole, whole);
  return i32x4.extract_lane(i8x16.narrow_i16x8_u(shorts, shorts), 0);
}

@inline
export function tinted(color: v128, at: usize): v128 {
  return f32x4.mul(f32x4.mul(color, f32x4.splat(1.0 / 255)), unpack(load<u32>(at)));
}

@inline
function lit(color: v128, amount: f32): v128 {
  return f32x4.mul(color, f32x4.replace_lane(f32x4.splat(amount), 3, 1));
}

@inline
function hazed(color: v128, depth: f64): v128 {
  return hazeRate ? mix(color, v128.load(HAZE), hazeAt(f32x4.splat(f32(depth)))) : color;
}

/** Twice the triangle's area in the image, times its corners' w. It is negative for a front face. */
@inline
function determinantOf(a: usize, b: usize, c: usize): f64 {
  const ax = load<f64>(a, X), ay = load<f64>(a, Y), aw = load<f64>(a, W);
  const bx = load<f64>(b, X) - ax, by = load<f64>(b, Y) - ay, bw = load<f64>(b, W) - aw;
  const cx = load<f64>(c, X) - ax, cy = load<f64>(c, Y) - ay, cw = load<f64>(c, W) - aw;
  return ax * (by * cw - bw * cy) + ay * (bw * cx - bx * cw) + aw * (bx * cy - by * cx);
}

@inline
function faceBrightness(a: usize, b: usize, c: usize, side: f64): f32 {
  const origin = v128.load(a), u = f32x4.sub(v128.load(b), origin), v = f32x4.sub(v128.load(c), origin);
  const ux = f64(f32x4.extract_lane(u, 0)), uy = f64(f32x4.extract_lane(u, 1)), uz = f64(f32x4.extract_lane(u, 2));
  const vx = side * f32x4.extract_lane(v, 0),
    vy = side * f32x4.extract_lane(v, 1),
    vz = side * f32x4.extract_lane(v, 2);
  return brightness(uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx);
}

/** Writes one corner to `CORNERS`. The later two are stored as differences from the first. */
@inline
function setCorner(offset: usize, vertex: u32, color: v128, side: f64, depth: f64): void {
  if (vertexColors) color = tinted(color, vertexColors + (vertex << 2));
  if (normals) {
    const at = normals + vertex * 12;
    color = lit(color, brightness(side * load<f32>(at), side * load<f32>(at, 4), side * load<f32>(at, 8)));
  }
  color = hazed(color, depth);
  const uv = uvs ? v128.load64_zero(uvs + (vertex << 3)) : f32x4.splat(0);
  v128.store(CORNERS + offset, offset ? f32x4.sub(color, v128.load(CORNERS)) : color);
  v128.store(CORNERS + offset, offset ? f32x4.sub(uv, v128.load(CORNERS, 16)) : uv, 16);
}

/** Returns the first triangle that names a vertex that the mesh lacks, or -1. An infinite `bias` turns the depth test off. */
export function drawTriangles(
  positions: usize,
  projected: usize,
  vertexCount: u32,
  indices: usize,
  count: i32,
  tint: u32,
  id: u32,
  bias: f32,
  cullBack: bool,
  lighting: bool,
): i32 {
  const mode = vertexColors || normals || texels ? SHADED : bias < Infinity ? FLAT : PAINT;
  setSpans(mode, id, bias);
  for (let face = 0; face < count; face++, indices += 12) {
    const i = load<u32>(indices), j = load<u32>(indices, 4), k = load<u32>(indices, 8);
    if (max(i, max(j, k)) >= vertexCount) return face;
    const a = projected + i * VERTEX_BYTES, b = projected + j * VERTEX_BYTES, c = projected + k * VERTEX_BYTES;
    const outA = load<i32>(a, OUTSIDE), outB = load<i32>(b, OUTSIDE), outC = load<i32>(c, OUTSIDE);
    if (outA & outB & outC) continue;
    const crossesNear = (outA | outB | outC) & TOO_NEAR;
    if (!crossesNear) {
      const row = rowAt(load<f64>(a, PIXEL_Y));
      if (row == rowAt(load<f64>(b, PIXEL_Y)) && row == rowAt(load<f64>(c, PIXEL_Y))) continue;
    }
    // A corner that is not finite makes this NaN or infinite, and the triangle is left out.
    const determinant = determinantOf(a, b, c);
    if (!(determinant < 0 || (determinant > 0 && !cullBack)) || !isFinite(determinant)) continue;

    const side = determinant < 0 ? 1.0 : -1.0;
    let color = unpack(tint);
    if (faceColors) color = tinted(color, faceColors + (face << 2));
    if (lighting && !normals) {
      color = lit(color, faceBrightness(positions + i * 12, positions + j * 12, positions + k * 12, side));
    }
    if (mode != PAINT) setPlanes(a, b, c, determinant);
    if (mode == SHADED) {
      setCorner(0, i, color, side, load<f64>(a, DEPTH));
      setCorner(32, j, color, side, load<f64>(b, DEPTH));
      setCorner(64, k, color, side, load<f64>(c, DEPTH));
    }
    const packed = repack(hazed(color, (load<f64>(a, DEPTH) + load<f64>(b, DEPTH) + load<f64>(c, DEPTH)) * (1.0 / 3)));
    if (!crossesNear) fillTriangle(v128.load(a, PIXEL_X), v128.load(b, PIXEL_X), v128.load(c, PIXEL_X), packed);
    else {
      const corners = clipToNear(a, b, c), first = v128.load(CLIPPED);
      fillTriangle(first, v128.load(CLIPPED, 16), v128.load(CLIPPED, 32), packed);
      if (corners == 4) fillTriangle(first, v128.load(CLIPPED, 32), v128.load(CLIPPED, 48), packed);
    }
  }
  return -1;
}
