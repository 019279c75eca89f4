import type { Body } from "../body.ts";
import type { Pair, Solver } from "../solver.ts";
import { collide } from "./collide.ts";
import { drive, slide } from "./drive.ts";

/** How often the contacts of a substep are gone through, so that a push travels along a queue. */
const PASSES = 6;

function move(body: Body, dt: number, substeps: number): void {
  if (body.chassis !== null) drive(body, body.chassis, dt, substeps);
  else slide(body, dt, substeps);
}

/** The fast back end: solid boxes on a plane. All its state is in the bodies. */
export class PlanarSolver implements Solver {
  advance(awake: readonly Body[], pairs: readonly Pair[], dt: number, substeps: number): void {
    if (pairs.length === 0) {
      for (let i = 0; i < awake.length; i++) move(awake[i], dt, substeps);
      return;
    }
    const paired = new Set<Body>();
    for (const [a, b] of pairs) {
      if (a.awake) paired.add(a);
      if (b.awake) paired.add(b);
    }
    for (const body of awake) if (!paired.has(body)) move(body, dt, substeps);
    for (let substep = 0; substep < substeps; substep++) {
      for (const body of paired) move(body, dt, 1);
      for (let pass = 0, overlapping = true; pass < PASSES && overlapping; pass++) {
        overlapping = false;
        for (const pair of pairs) overlapping = collide(pair[0], pair[1]) || overlapping;
      }
    }
  }

  place(): void {}

  drop(): void {}

  exchange(): void {}

  close(): void {}
}
