/** Synthesised events against those of the recorder's true pictures. */
import { type NdArray, trace, type TraceRecording } from "../../mod.ts";
import { logBrightness } from "../../lib/trace/events/brightness.ts";
import { emit } from "../../lib/trace/events/events.ts";

/** The share of the events in `a` that `b` has too, with the same polarity, within a pixel. */
function shareFound(a: NdArray, b: NdArray): number {
  const width = a.shape[1], near = [-width, 0, width].flatMap((row) => [row - 1, row, row + 1]);
  const found = a.data.filter((count, at) => count > 0 && near.some((offset) => b.data[at + 2 * offset] > 0));
  return found.length / a.data.filter(Boolean).length;
}

/** Drives half a metre beside a recording of a still scene, at three steps a frame, and scores the events. */
export async function eventQuality(
  recording: TraceRecording,
  frame: number,
  config: Partial<trace.EventCameraConfig> = {},
) {
  using world = await trace.World.open([recording.path]);
  const size = recording.groundTruth(0).image.shape.slice(0, 2), car = world.spawnAgent();
  const camera = car.spawnEventCamera({ size, sigma_positive_threshold: 0, sigma_negative_threshold: 0, ...config });
  const index = world.traces[0].goodFrames.camera_front[0].indexOf(frame);
  car.reset(0, 0, index, { initialDynamicsFn: (_x, y, _yaw, ...rest) => [0.5, y, 0.03, ...rest] });
  const scores = [0, 1, 2].map(() => {
    const from = car.egoDynamics.numpy();
    car.stepDynamics([0.02, car.humanSpeed]);
    const made = camera.capture(car.timestamp),
      to = car.egoDynamics.numpy(),
      steps = made.positive.length,
      real = new trace.Events(size[0], size[1]);
    const logs = Array.from({ length: steps + 1 }, (_, step) => {
      const pose = [0, 1, 2].map((i) => from[i] + (to[i] - from[i]) * step / steps);
      return logBrightness(recording.groundTruth(frame, pose).image);
    });
    logs.slice(1).forEach((after, step) => emit(real, logs[step], after, [0.1, -0.1], 0));
    return [shareFound(made.toFrame(), real.toFrame()), shareFound(real.toFrame(), made.toFrame())];
  });
  const [precision, recall] = [0, 1].map((i) => scores.reduce((sum, score) => sum + score[i], 0) / scores.length);
  return { precision, recall };
}
