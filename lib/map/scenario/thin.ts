import { type Path, simplify } from "../../geometry/path.ts";

/** Logs give a point every half metre or less. Those that change a line by less than this many metres are dropped. */
const TOLERANCE = 0.02;

/** A recorded line with only the points that matter. */
export function thin(line: Path): number[] {
  return simplify(line, TOLERANCE);
}
