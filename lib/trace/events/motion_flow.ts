/** The flow that geometry predicts when a camera moves. */
import { NdArray } from "../../core/ndarray.ts";
import { groundNearness } from "../camera/backdrop.ts";
import type { Lens } from "../camera/camera_params.ts";
import type { FlowEstimator } from "../camera/footage.ts";
import { applied, chain, inverse, placedOnGround } from "../utils/frames.ts";
import { estimateFlow } from "./optical_flow.ts";

/** The distance between the pixels that a flow is predicted for. */
const STRIDE = 8;

/** The flow, on a coarse grid, as the car moves by `motion`. `nearness` is inverse depth, from 0 to 1 across the picture. */
export function motionFlow(
  lens: Lens,
  motion: readonly number[],
  nearness: (u: number, v: number) => number,
): NdArray<"float32"> {
  const { width, height, fx, fy, cx, cy, mount } = lens,
    rows = Math.ceil(height / STRIDE),
    columns = Math.ceil(width / STRIDE);
  const onward = chain(inverse(chain(placedOnGround(motion), mount)), mount), flow = NdArray.zeros([rows, columns, 2]);
  for (let cell = 0; cell < rows * columns; cell++) {
    const u = (cell % columns + 0.5) / columns, v = (Math.floor(cell / columns) + 0.5) / rows;
    const across = (u * width - cx) / fx, down = (v * height - cy) / fy, depth = 1 / Math.max(nearness(u, v), 1e-4);
    const [x, y, z] = applied(onward, across * depth, down * depth, depth), ahead = Math.max(z, depth / 3);
    flow.data.set([fx * (x / ahead - across), fy * (y / ahead - down)], 2 * cell);
  }
  return flow;
}

/** The flow between two recorded frames: that of flat ground under the recorded motion, corrected by the pictures. */
export const estimateRecordedFlow: FlowEstimator = (footage, frame) => {
  const { lens } = footage.camera, { trace, times } = footage;
  return [[frame, frame + 1], [frame + 1, frame]].map(([from, to]) => {
    const guess = motionFlow(lens, trace.motionBetween(times[from], times[to]), groundNearness(lens));
    return estimateFlow(footage.frame(from), footage.frame(to), { guess });
  });
};
