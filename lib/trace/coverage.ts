/** The part of a trace that each of its sensors recorded. */
import type { Logger } from "../core/log.ts";
import type { Trace } from "./trace.ts";

/** Whether a sensor was recording at a time. Other sensors start and stop a little before or after the master. */
export function isRecording(trace: Trace, sensor: string, time: number): boolean {
  const times = trace.timesOf(sensor), { master_sensor, max_timestamp_diff_across_frames } = trace.config;
  const slack = times === trace.timesOf(master_sensor) ? 1e-6 : max_timestamp_diff_across_frames;
  return typeof time === "number" && time >= times[0] - slack && time <= times.at(-1)! + slack;
}

/** Warns if a car can drive where a sensor has nothing to give. */
export function warnIfShort(trace: Trace, sensor: string, logger: Logger): void {
  const times = trace.timesOf(sensor), first = trace.segments[0][0], last = trace.segments.at(-1)!.at(-1)!;
  if (isRecording(trace, sensor, first) && isRecording(trace, sensor, last)) return;
  logger.warning(
    `"${sensor}" runs from ${times[0]} to ${times.at(-1)} s, and "${trace.tracePath}" is driven from ${first} to ` +
      `${last}. A capture outside its times will fail: set master_sensor to "${sensor}" to stay within them.`,
  );
}
