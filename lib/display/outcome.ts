import type { Info } from "../envs/env.ts";

/** The keys of `info` that can end a task, with the words for each. The first that is set counts. */
const ENDINGS = Object.entries({
  arrive_dest: "arrived",
  crash_human: "hit a person",
  crash_vehicle: "hit a vehicle",
  crash_object: "hit an object",
  crash_building: "hit a toll booth",
  out_of_road: "left the road",
  crash_sidewalk: "hit the kerb",
  red_light_violation: "ran a red light",
  wrong_way: "drove the wrong way",
});

/** How an agent's run stands after a step, in a few words, such as "arrived" or "hit a vehicle". */
export function outcomeOf(
  { terminated, truncated, info }: { terminated: boolean; truncated: boolean; info: Partial<Info> },
): string {
  const ending = terminated ? ENDINGS.find(([key]) => info[key] === true) : undefined;
  if (ending) return ending[1];
  return truncated ? "ran out of time" : terminated ? "ended" : "still driving";
}
