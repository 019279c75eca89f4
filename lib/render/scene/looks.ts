/** The light, the air and the colours of the land. Colours are sRGB, as a level surface looks in the sun. */
import type { Color, Haze, RasterLight } from "../raster/mod.ts";

/** The sun, high in the south-west. It leaves the colour of a level surface as it is. */
export const SUN: RasterLight = { direction: [-0.36, -0.48, 0.8], ambient: 0.6, diffuse: 0.5 };

/** The colours of what is not a thing. */
export const COLOURS = {
  zenith: [70, 130, 218],
  horizon: [206, 222, 236],
  noSky: [255, 255, 255],
  grass: [104, 148, 74],
  hilltop: [128, 138, 88],
  road: [88, 90, 96],
  white: [238, 238, 232],
  yellow: [240, 194, 58],
  pavement: [180, 177, 170],
  kerb: [205, 203, 198],
} as const satisfies Record<string, Color>;

/** How far a camera on the ground sees, in metres. */
const VIEW_DISTANCE = 800;

/** The haze for a camera at some height. It starts at the ground below, so that a view from above is clear. */
export function hazeFrom(height: number, sky: boolean): Haze {
  const near = Math.max(0, height);
  return { color: sky ? COLOURS.horizon : COLOURS.noSky, near, far: VIEW_DISTANCE + 3 * near };
}
