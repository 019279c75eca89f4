/** One instant of a scene, and what lies between two. This file must run in a browser too. */
import { type Eye, ROW } from "../../render/gpu/set.ts";

/** All that moves, at one step. */
export interface Moment {
  /** The things, one row each. */
  table: Float32Array;
  /** The main camera. */
  eye: Eye;
  /** The x and y of the agent that views follow, from the land's origin. */
  agent: number[] | null;
}

/** What moves farther than this in a step has jumped, in metres, and is not shown on its way. */
const JUMP = 12;

function mix(from: readonly number[], to: readonly number[], share: number): number[] {
  return to.map((value, i) => from[i] + share * (value - from[i]));
}

function jumped(from: readonly number[], to: readonly number[]): boolean {
  return Math.hypot(to[0] - from[0], to[1] - from[1]) > JUMP;
}

/** Where each row starts, by what it shows. Marks have no instance, and go by their turn among those of their figure. */
function rowsOf(table: Float32Array): Map<string, number> {
  const rows = new Map<string, number>(), turns: number[] = [];
  for (let at = 0; at < table.length; at += ROW.length) {
    const figure = table[at + ROW.figure], instance = table[at + ROW.instance];
    rows.set(`${figure} ${instance || -(turns[figure] = (turns[figure] ?? 0) + 1)}`, at);
  }
  return rows;
}

/** The moment that lies `share` of the way from one to the next. It has the things of the later one. */
export function between(from: Moment, to: Moment, share: number): Moment {
  if (share >= 1) return to;
  const table = to.table.slice(), earlier = rowsOf(from.table), old = from.table;
  for (const [key, at] of rowsOf(table)) {
    const was = earlier.get(key);
    if (was === undefined || jumped([old[was + 3], old[was + 7]], [table[at + 3], table[at + 7]])) continue;
    for (const i of [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, ROW.steer]) {
      table[at + i] += (1 - share) * (old[was + i] - table[at + i]);
    }
  }
  const part = (key: "position" | "ahead" | "up"): number[] => mix(from.eye[key], to.eye[key], share);
  const cut = jumped(from.eye.position, to.eye.position) || Math.abs(to.eye.ahead[2] - from.eye.ahead[2]) > 0.3;
  return {
    table,
    eye: cut ? to.eye : { position: part("position"), ahead: part("ahead"), up: part("up"), fov: to.eye.fov },
    agent: from.agent && to.agent && !jumped(from.agent, to.agent) ? mix(from.agent, to.agent, share) : to.agent,
  };
}
