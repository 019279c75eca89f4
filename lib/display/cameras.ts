/** How cameras and their point clouds show themselves. */
import { NdArray } from "../core/ndarray.ts";
import { registerView } from "../core/show.ts";
import { BaseCamera } from "../sensors/cameras/base_camera.ts";
import { DepthPoints } from "../sensors/cameras/depth_camera.ts";
import { GpuImage } from "../sensors/cameras/gpu_image.ts";
import { colormap } from "./colormaps.ts";
import { htmlBundle } from "./display.ts";
import { html } from "./html.ts";
import { note } from "./layout.ts";
import { pictureHtml } from "./picture.ts";
import { formatNumber } from "./text.ts";

function cameraText(camera: BaseCamera): string {
  return `${camera.constructor.name}(${camera.width}×${camera.height}, fov ${formatNumber(camera.fov)}°)`;
}

registerView<BaseCamera>(BaseCamera, {
  text: cameraText,
  async bundle(camera) {
    const { actors, trackedAgent } = camera.engine, alt = cameraText(camera);
    if (actors.length === 0 || !(trackedAgent || camera.fixed)) return {};
    return htmlBundle(html`${pictureHtml(await camera.perceiveAsync({ toFloat: false }), { alt })}${note(alt)}`);
  },
});

registerView(GpuImage, { text: String });

const SIDE = 400;

/** The plan leaves out this share of the points at each end of each axis, or the horizon would dwarf the rest. */
const TRIMMED = 0.08;

/** The points from above, coloured by height, and what the picture spans. */
function planOf({ data, frame, pixels: { length } }: DepthPoints): { picture: NdArray<"uint8">; legend: string } {
  const axis = (index: number, sign = 1): Float32Array =>
    new Float32Array(length).map((_, i) => sign * data[3 * i + index]);
  const [across, ahead, up] = frame === "world" ? [axis(0), axis(1), axis(2)] : [axis(0), axis(2), axis(1, -1)];
  const [[left, right], [back, front], [low]] = [across, ahead, up].map((values) => {
    const sorted = values.toSorted(), cut = Math.floor(TRIMMED * length);
    return [sorted[cut], sorted[length - 1 - cut]];
  });
  const span = Math.min(120, 1.2 * Math.max(right - left, front - back, 1)), tall = 3;
  const middle = (values: Float32Array, from: number, to: number): number =>
    to - from < span ? (from + to) / 2 : values.toSorted()[length >> 1];
  const x = middle(across, left, right), y = middle(ahead, back, front);
  const picture = NdArray.full([SIDE, SIDE, 3], 245, "uint8"), colours = colormap("viridis");
  for (const i of new Uint32Array(length).map((_, i) => i).sort((a, b) => up[a] - up[b])) {
    const column = Math.floor(SIDE * (0.5 + (across[i] - x) / span)),
      row = Math.floor(SIDE * (0.5 - (ahead[i] - y) / span));
    if (!(column >= 0 && column < SIDE - 1 && row >= 0 && row < SIDE - 1)) continue;
    const shade = 3 * Math.round(255 * Math.min(1, Math.max(0, (up[i] - low) / tall)));
    for (const offset of [0, 1, SIDE, SIDE + 1]) {
      picture.data.set(colours.subarray(shade, shade + 3), 3 * (row * SIDE + column + offset));
    }
  }
  return { picture, legend: `From above, ${Math.round(span)} m across. Yellow is ${tall} m or more over the lowest.` };
}

function pointsText({ pixels, frame }: DepthPoints): string {
  return `DepthPoints(${pixels.length} points in the ${frame}'s axes)`;
}

registerView<DepthPoints>(DepthPoints, {
  text: pointsText,
  bundle(points) {
    if (points.size === 0) return {};
    const { picture, legend } = planOf(points), alt = pointsText(points);
    return htmlBundle(html`${pictureHtml(picture, { alt })}${note(`${alt}. ${legend}`)}`);
  },
});
