/** Fills the whole frame with the sky and the flat ground. Each pixel is shaded once, whatever its number of samples. */
import { shares, shareStride, skyRows } from "./coverage.as";
import {
  colors,
  depths,
  emptiness,
  haze,
  hazeAt,
  height,
  mix,
  mulAdd,
  pack,
  SAMPLE_X,
  samples,
  stride,
  width,
} from "./frame.as";
import { grainAt, PLANE } from "./grain.as";

/** Floats that the host fills. `../backdrop.ts` writes them in this order. */
export const BACKDROP: usize = memory.data(32 * 4, 16);
/** The world's x, y and z of a pixel's ray at depth 1, each as `a column + b row + c`. */
const RAY_X = 0, RAY_Y = 3, RAY_Z = 6;
/** The camera: minus one over its height, and its place in the grain texture. */
const SINK = 9, GRAIN_U = 10, GRAIN_V = 11;
/** Texels of grain in a metre, and how it fades with the square of the depth. */
const GRAIN_SCALE = 12, GRAIN_FADE = 13;
/** Red, green and blue of the bare ground, of three layers and of the sky overhead. */
const BASE = 14, LAYERS = 17, ZENITH = 26;

/** The share of the light that full shade takes away. */
const FULL_SHADE: f32 = 0.6;

// How much of each of four pixels the layers cover.
let first = f32x4.splat(0), second = f32x4.splat(0), third = f32x4.splat(0), shade = f32x4.splat(0);

@inline
function setting(index: i32): v128 {
  return v128.load32_splat(BACKDROP + (index << 2));
}

@inline
function ray(axis: i32, x: v128, y: v128): v128 {
  return mulAdd(x, setting(axis), mulAdd(y, setting(axis + 1), setting(axis + 2)));
}

@inline
function share(sum: v128): v128 {
  return f32x4.pmin(f32x4.splat(1), f32x4.abs(sum));
}

/** Carries the running sum over four pixels, and sorts it by layer. */
@inline
function readShares(at: usize, sum: v128): v128 {
  const a = f32x4.add(sum, v128.load(at)), b = f32x4.add(a, v128.load(at, 16));
  const c = f32x4.add(b, v128.load(at, 32)), d = f32x4.add(c, v128.load(at, 48));
  const lowAb = v128.shuffle<f32>(a, b, 0, 4, 1, 5), lowCd = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const highAb = v128.shuffle<f32>(a, b, 2, 6, 3, 7), highCd = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  first = share(v128.shuffle<f64>(lowAb, lowCd, 0, 2));
  second = share(v128.shuffle<f64>(lowAb, lowCd, 1, 3));
  third = share(v128.shuffle<f64>(highAb, highCd, 0, 2));
  shade = share(v128.shuffle<f64>(highAb, highCd, 1, 3));
  return d;
}

@inline
function groundChannel(index: i32, light: v128, hazy: v128): v128 {
  const paved = mix(setting(BASE + index), setting(LAYERS + index), first);
  const painted = mix(mix(paved, setting(LAYERS + 3 + index), second), setting(LAYERS + 6 + index), third);
  return mix(f32x4.mul(painted, light), haze(index), hazy);
}

@inline
function groundColor(x: v128, y: v128, depth: v128, bare: bool, grainy: bool): v128 {
  const one = f32x4.splat(1), strength = f32x4.sub(one, f32x4.mul(f32x4.mul(depth, depth), setting(GRAIN_FADE)));
  let light = mulAdd(bare ? f32x4.mul(shade, first) : shade, f32x4.splat(-FULL_SHADE), one);
  if (grainy && v128.any_true(f32x4.gt(strength, f32x4.splat(0)))) {
    const reach = f32x4.mul(depth, setting(GRAIN_SCALE)), paved = f32x4.ge(first, f32x4.splat(0.5));
    const grain = grainAt(
      mulAdd(ray(RAY_X, x, y), reach, setting(GRAIN_U)),
      mulAdd(ray(RAY_Y, x, y), reach, setting(GRAIN_V)),
      v128.and(paved, i32x4.splat(PLANE)),
    );
    let change = f32x4.mul(mulAdd(grain, f32x4.splat(1.0 / 128), f32x4.splat(-1)), f32x4.pmax(f32x4.splat(0), strength));
    if (bare) change = v128.and(change, paved);
    light = mulAdd(light, change, light);
  }
  const hazy = hazeAt(depth);
  return pack(groundChannel(0, light, hazy), groundChannel(1, light, hazy), groundChannel(2, light, hazy));
}

@inline
function skyChannel(index: i32, high: v128, cloud: v128): v128 {
  return mix(mix(haze(index), setting(ZENITH + index), high), f32x4.splat(250), cloud);
}

@inline
function skyColor(x: v128, y: v128, clouds: bool): v128 {
  const east = ray(RAY_X, x, y), north = ray(RAY_Y, x, y), up = f32x4.pmax(f32x4.splat(0), ray(RAY_Z, x, y));
  const length = f32x4.sqrt(mulAdd(east, east, mulAdd(north, north, f32x4.mul(up, up))));
  // The clouds lie on a flattened dome, and both they and the blue thin out towards the horizon.
  const scale = f32x4.div(f32x4.splat(1), mulAdd(length, f32x4.splat(0.2), up)), high = f32x4.mul(up, scale);
  let cloud = f32x4.splat(0);
  if (clouds) {
    const spread = f32x4.mul(scale, f32x4.splat(28));
    const thickness = grainAt(f32x4.mul(east, spread), f32x4.mul(north, spread), i32x4.splat(2 * PLANE));
    cloud = f32x4.mul(thickness, f32x4.mul(high, f32x4.splat(1.0 / 255)));
  }
  return pack(skyChannel(0, high, cloud), skyChannel(1, high, cloud), skyChannel(2, high, cloud));
}

@inline
function packed(index: i32): v128 {
  return pack(setting(index), setting(index + 1), setting(index + 2));
}

/** The colour of the last layer that covers half of the pixel. The upper two need only a third, as lines are thin. */
@inline
function groundLabel(): v128 {
  let label = v128.bitselect(packed(LAYERS), packed(BASE), f32x4.ge(first, f32x4.splat(0.5)));
  label = v128.bitselect(packed(LAYERS + 3), label, f32x4.ge(second, f32x4.splat(1.0 / 3)));
  return v128.bitselect(packed(LAYERS + 6), label, f32x4.ge(third, f32x4.splat(1.0 / 3)));
}

@inline
function fillSkyRow(row: i32, solid: bool, clouds: bool): void {
  const y = f32x4.splat(f32(row) + 0.5), empty = f32x4.splat(emptiness), size = stride, line = row * samples * size;
  let x = f32x4(0.5, 1.5, 2.5, 3.5);
  for (let at = line, end = line + size; at < end; at += 16, x = f32x4.add(x, f32x4.splat(4))) {
    const sky = solid ? packed(ZENITH) : skyColor(x, y, clouds);
    for (let k = 0, own = at; k < samples; k++, own += size) {
      v128.store(colors + own, sky);
      v128.store(depths + own, empty);
    }
  }
}

/** With `bare`, the ground has depth only where the first layer covers it. With `solid`, colours are not mixed. */
export function fillBackdrop(bare: bool, solid: bool, grainy: bool, clouds: bool): void {
  const empty = f32x4.splat(emptiness), zero = f32x4.splat(0), pitch = f32(1) / f32(samples);
  const across = f32x4.mul(setting(RAY_Z), setting(SINK)), down = f32x4.mul(setting(RAY_Z + 1), setting(SINK));
  const spread = f32x4.mul(f32x4.add(f32x4.abs(across), f32x4.abs(down)), f32x4.splat(samples == 4 ? 0.5 : 0));
  for (let row = 0; row < skyRows; row++) fillSkyRow(row, solid, clouds);
  for (let row = skyRows; row < height; row++) {
    const y = f32x4.splat(f32(row) + 0.5), line = shares + row * shareStride;
    let x = f32x4(-3.5, -2.5, -1.5, -0.5), sum = zero;
    for (let column = 0; column < width; column += 4) {
      x = f32x4.add(x, f32x4.splat(4));
      sum = readShares(line + (column << 4), sum);
      const nearness = f32x4.mul(ray(RAY_Z, x, y), setting(SINK)), nearest = f32x4.add(nearness, spread);
      let ground = zero, sky = zero;
      if (v128.any_true(f32x4.gt(nearest, empty))) {
        // A pixel on the horizon takes the colour of the middle of its part below it.
        const middle = f32x4.pmax(empty, f32x4.pmax(nearness, f32x4.mul(nearest, f32x4.splat(0.5))));
        ground = solid ? groundLabel() : groundColor(x, y, f32x4.div(f32x4.splat(1), middle), bare, grainy);
      }
      if (v128.any_true(f32x4.le(f32x4.sub(nearness, spread), empty))) sky = solid ? packed(ZENITH) : skyColor(x, y, clouds);
      const firm = f32x4.ge(first, f32x4.splat(bare ? 0.5 : 0));
      for (let k = 0, at = row * samples * stride + (column << 2); k < samples; k++, at += stride) {
        const right = f32x4.splat(load<f32>(SAMPLE_X + (k << 2)) - 0.5), below = f32x4.splat((f32(k) + 0.5) * pitch - 0.5);
        const own = f32x4.add(nearness, mulAdd(across, right, f32x4.mul(down, below))), seen = f32x4.gt(own, empty);
        v128.store(colors + at, v128.bitselect(ground, sky, seen));
        v128.store(depths + at, v128.bitselect(own, empty, v128.and(seen, firm)));
      }
    }
  }
}
