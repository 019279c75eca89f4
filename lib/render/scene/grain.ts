import { Random } from "../../core/random.ts";
import { clamp } from "../../geometry/vector.ts";
import { GRAIN_TEXELS as SIDE, type RasterTexture } from "../raster/mod.ts";

/** Smooth noise in [-1, 1] that tiles, with `cells` bumps along each side. */
function octave(random: Random, cells: number): Float32Array {
  const knots = Float32Array.from({ length: cells * cells }, () => random.uniform(-1, 1));
  const knot = (column: number, row: number): number => knots[row % cells * cells + column % cells];
  const ease = (t: number): number => t * t * (3 - 2 * t);
  return new Float32Array(SIDE * SIDE).map((_, i) => {
    const x = i % SIDE * cells / SIDE, y = Math.floor(i / SIDE) * cells / SIDE;
    const column = Math.floor(x), row = Math.floor(y), u = ease(x - column), v = ease(y - row);
    const upper = knot(column, row) * (1 - u) + knot(column + 1, row) * u;
    return upper * (1 - v) + (knot(column, row + 1) * (1 - u) + knot(column + 1, row + 1) * u) * v;
  });
}

let made: RasterTexture | undefined;

/** A picture that tiles: the brightness of grass in red and of asphalt in green, about 128, and cloud in blue. */
export function grainTexture(): RasterTexture {
  if (made) return made;
  const random = new Random(7), data = new Uint8Array(SIDE * SIDE * 3);
  const [broad, large, medium, small, fine] = [4, 8, 16, 32, SIDE].map((cells) => octave(random, cells));
  for (let i = 0; i < SIDE * SIDE; i++) {
    const cloud = clamp((broad[i] + 0.55 * large[i] + 0.3 * medium[i] + 0.15 * small[i] - 0.2) * 1.3, 0, 1);
    data[3 * i] = 128.5 + 5 * large[i] + 5 * small[i] + 7 * fine[i];
    data[3 * i + 1] = 128.5 + 2 * broad[i] + 1.5 * medium[i] + 3 * fine[i];
    data[3 * i + 2] = 235 * cloud * cloud * (3 - 2 * cloud);
  }
  return made = { data, width: SIDE, height: SIDE, repeat: true };
}
