import { existsSync } from "node:fs";
import { join } from "node:path";
import { FileError } from "../../core/errors.ts";
import { LruCache } from "../../core/lru.ts";
import type { NdArray } from "../../core/ndarray.ts";
import { Hdf5Reader } from "../../formats/hdf5.ts";
import { VideoReader } from "../../formats/video/reader.ts";
import { intervalAt } from "../series.ts";
import type { Trace } from "../trace.ts";
import { traceFile, VIDEO_EXTENSIONS } from "../trace_folder.ts";
import { decodeFlow, resizeFlow } from "../utils/flow.ts";
import type { CameraParams } from "./camera_params.ts";
import { frameBetween, type FramePair, pairOf } from "./in_between.ts";

/** The flow of frame n runs from n to n + 1, and back. */
export const FLOW_DIRECTIONS = ["forward", "backward"] as const;

/** A picture, and the time that it shows. */
export interface TimedPicture {
  image: NdArray<"uint8">;
  time: number;
}

/** Gives the forward and the backward flow after a frame, where none is recorded. */
export type FlowEstimator = (footage: Footage, frame: number) => NdArray<"float32">[];

/** One camera's recording: its video, and its flow and depth if it has them. It holds two frames at a time. */
export class Footage {
  readonly times: Float64Array;
  readonly video: VideoReader;
  readonly flowVideos: Partial<Record<typeof FLOW_DIRECTIONS[number], VideoReader>> = {};
  readonly flowMeta?: Hdf5Reader;
  #depths?: Hdf5Reader;
  readonly #stem: string;
  readonly #frames = new LruCache<number, NdArray<"uint8">>(2);
  readonly #pairs = new LruCache<number, FramePair>(2);

  /** Frames are decoded at the size of `camera`. */
  constructor(readonly trace: Trace, readonly camera: CameraParams) {
    const stem = this.#stem = join(trace.tracePath, camera.name);
    this.times = trace.timesOf(camera.name, "camera");
    this.video = new VideoReader(
      VIDEO_EXTENSIONS.map((extension) => traceFile(stem + extension)).find(existsSync) ?? `${stem}.avi`,
    );
    try {
      const count = this.video.frameCount;
      if (count !== null && count < this.times.length) throw this.#tooShort(`has ${count} frames`);
      if (!existsSync(traceFile(`${stem}_flow_meta.h5`))) return;
      this.flowMeta = new Hdf5Reader(traceFile(`${stem}_flow_meta.h5`), "the range of the flow");
      for (const way of FLOW_DIRECTIONS) this.flowVideos[way] = new VideoReader(traceFile(`${stem}_flow_${way}.mp4`));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  #tooShort(fault: string): FileError {
    return new FileError(
      `Cannot use the video "${this.video.path}": it is shorter than its CSV. It ${fault}, and ` +
        `${this.camera.name}.csv lists ${this.times.length}.`,
    );
  }

  /** A frame by its number. It is shared: do not change it. */
  frame(number: number): NdArray<"uint8"> {
    return this.#frames.getOrMake(number, () => {
      if (!this.video.moveTo(number)) throw this.#tooShort(`ends before frame ${number}`);
      return this.video.read(number, [this.camera.getHeight(), this.camera.getWidth()]);
    });
  }

  #recordedFlow(frame: number): NdArray<"float32">[] {
    const height = this.camera.getHeight(), width = this.camera.getWidth();
    return FLOW_DIRECTIONS.map((way) => {
      const flow = decodeFlow(this.flowVideos[way]!.read(frame), this.flowMeta!.read(way, frame).data, 0);
      return resizeFlow(flow, height, width, width / flow.shape[1], height / flow.shape[0]);
    });
  }

  /** Whether a time lies between two frames that are near enough to interpolate. */
  isBetweenFrames(time: number): boolean {
    const { times } = this, before = intervalAt(times, time), gap = times[before + 1] - times[before];
    return Math.min(time - times[before], times[before + 1] - time) > 1e-3 * gap &&
      gap < this.trace.config.max_timestamp_diff_across_frames;
  }

  /** The picture at a time, by recorded flow or else by `estimate`. With neither, it is the nearest frame. */
  pictureAt(time: number, estimate?: FlowEstimator): TimedPicture {
    const { times } = this, nearest = this.trace.frameAt(this.camera.name, time), before = intervalAt(times, time);
    if (!(this.flowMeta || estimate) || !this.isBetweenFrames(time)) {
      return { image: this.frame(nearest), time: times[nearest] };
    }
    const pair = this.#pairs.getOrMake(
      before,
      () =>
        pairOf(
          [this.frame(before), this.frame(before + 1)],
          this.flowMeta ? this.#recordedFlow(before) : estimate!(this, before),
        ),
    );
    return { image: frameBetween(pair, (time - times[before]) / (times[before + 1] - times[before])), time };
  }

  /** The recorded depth of the frame nearest to a time. */
  depthAt(time: number): NdArray {
    this.#depths ??= new Hdf5Reader(traceFile(`${this.#stem}_depth.h5`), 'the depth that "INPUT_DISP" needs');
    return this.#depths.read("depth", this.trace.frameAt(this.camera.name, time));
  }

  close(): void {
    for (const file of [this.video, ...Object.values(this.flowVideos), this.flowMeta, this.#depths]) file?.close();
  }
}
