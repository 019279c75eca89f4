/** Look-ups in lists of times that never go back. */

/** The index of the last time at or before `time`, held so that another time follows it. */
export function intervalAt(times: ArrayLike<number>, time: number): number {
  let low = 0, high = times.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] <= time) low = middle;
    else high = middle;
  }
  return low;
}

/** The index of the time nearest to `time`. */
export function nearestAt(times: ArrayLike<number>, time: number): number {
  const before = intervalAt(times, time);
  return time - times[before] >= times[before + 1] - time ? before + 1 : before;
}

/** The function that joins samples with straight lines, and carries on straight beyond the ends. */
export function interpolator(times: ArrayLike<number>, values: ArrayLike<number>): (time: number) => number {
  return (time) => {
    const at = intervalAt(times, time), length = times[at + 1] - times[at];
    return length > 0 ? values[at] + (values[at + 1] - values[at]) * (time - times[at]) / length : values[at];
  };
}
