/** The path of the recorded car through one segment, frame by frame. */
import { curvature2tireangle, type DynamicsState } from "./dynamics.ts";
import type { Trace } from "./trace.ts";
import { alongArc, type LatLongYaw, offsetPose, relativePose } from "./utils/frames.ts";

/** The recorded car at one frame. `since` is the time of the speed and the curvature that it arrived with. */
export interface Station {
  index: number;
  pose: LatLongYaw;
  since: number;
}

/** Walks along a segment. Between two frames the car keeps the speed and the curvature of the earlier one. */
export class RecordedPath {
  /** The time of each frame. */
  readonly times: readonly number[];

  constructor(readonly trace: Trace, readonly segment: number) {
    this.times = trace.segments[segment];
  }

  /** The next station in a direction, or `null` at an end. */
  beside({ index, pose }: Station, direction: 1 | -1): Station | null {
    const { times, trace } = this, next = index + direction;
    if (next < 0 || next >= times.length) return null;
    const since = times[Math.min(index, next)], distance = trace.fSpeed(since) * (times[next] - times[index]);
    return { index: next, pose: offsetPose(pose, alongArc(distance, trace.fCurvature(since))), since };
  }

  /** The station of a frame, reached from another. */
  walk(from: Station, index: number): Station {
    while (from.index !== index) from = this.beside(from, index > from.index ? 1 : -1)!;
    return from;
  }

  /** A station as a car's state. */
  stateOf({ pose, since }: Station, wheelBase: number): DynamicsState {
    return [...pose, curvature2tireangle(this.trace.fCurvature(since), wheelBase), this.trace.fSpeed(since)];
  }

  /** The station nearest to a car, the time at which the recorded car was level with it, and whether the end is next. */
  locate(from: Station, car: readonly number[]): { station: Station; time: number; ended: boolean } {
    const gap = (to: Station | null) => to ? (to.pose[0] - car[0]) ** 2 + (to.pose[1] - car[1]) ** 2 : Infinity;
    let station = from;
    for (const direction of [1, -1] as const) {
      for (let next; gap(next = this.beside(station, direction)) < gap(station);) station = next!;
    }
    const ahead = this.beside(station, 1), behind = this.beside(station, -1), now = this.times[station.index];
    if (!ahead) return { station, time: now, ended: true };
    const past = relativePose(car, station.pose)[1], other = past >= 0 ? ahead : behind;
    const share = other && past !== 0
      ? Math.abs(past) / (Math.abs(past) + Math.abs(relativePose(car, other.pose)[1]))
      : 0;
    const ended = ahead.index === this.times.length - 1 && (station.index === from.index || gap(ahead) < gap(behind));
    return { station, time: now + share * (this.times[(other ?? station).index] - now), ended };
  }
}
