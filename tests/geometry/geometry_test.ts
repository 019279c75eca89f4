import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ArcLane, PolylineLane, StraightLane } from "../../mod.ts";
import { wrapAngle } from "../../lib/geometry/angles.ts";
import {
  boundsOfBox,
  boundsOverlap,
  boxAt,
  boxContains,
  boxCorners,
  boxGap,
  rayToBox,
} from "../../lib/geometry/box.ts";
import { Grid } from "../../lib/geometry/grid.ts";
import { areaOf, pairsOf, simplify } from "../../lib/geometry/path.ts";
import { assertClose } from "../close.ts";

const real = (min, max) => fc.integer({ min: Math.round(min * 997), max: Math.round(max * 997) }).map((n) => n / 997);
const point = (reach) => fc.tuple(real(-reach, reach), real(-reach, reach));
const box = (reach) => fc.tuple(point(reach), real(-4, 4), real(0.2, 8), real(0.2, 4)).map((args) => boxAt(...args));
const holds = (...args) => fc.assert(fc.property(...args), { seed: 3, numRuns: 500 });

Deno.test("a wrapped angle is the same direction, in (-π, π]", () => {
  assert.equal(wrapAngle(-Math.PI), Math.PI);
  holds(real(-1000, 1000), (angle) => {
    const wrapped = wrapAngle(angle);
    assert(wrapped > -Math.PI && wrapped <= Math.PI);
    assertClose([Math.cos(wrapped), Math.sin(wrapped)], [Math.cos(angle), Math.sin(angle)]);
  });
});

Deno.test("two boxes have a negative gap just when one holds a corner of the other, or their edges cross", () => {
  const meets = (a, b) =>
    boxCorners(a).some(([x, y], i, corners) => {
      const [toX, toY] = corners[(i + 1) % 4], length = Math.hypot(toX - x, toY - y);
      return boxContains(b, { x, y }) ||
        rayToBox({ x, y, cos: (toX - x) / length, sin: (toY - y) / length }, b) <= length;
    });
  holds(box(5), box(5), (a, b) => {
    fc.pre(Math.abs(boxGap(a, b)) > 1e-9);
    assertClose(boxGap(a, b), boxGap(b, a));
    assert.equal(boxGap(a, b) < 0, meets(a, b) || meets(b, a));
  });
});

Deno.test("the grid finds, once, every item that reaches a query", () => {
  holds(fc.array(box(100), { maxLength: 30 }), point(120), real(0, 40), (boxes, [x, y], reach) => {
    const pieces = boxes.map(boundsOfBox),
      grid = new Grid(pieces, 7),
      found = [...grid.found.subarray(0, grid.near({ x, y }, reach))];
    const square = { minX: x - reach, minY: y - reach, maxX: x + reach, maxY: y + reach };
    assert.equal(new Set(found).size, found.length);
    pieces.forEach((piece, i) => assert(!boundsOverlap(piece, square) || found.includes(i)));
  });
});

Deno.test("a lane gives back the coordinates of a position on it, and lateral runs to its right", () => {
  const straight = fc.tuple(point(500), real(-4, 4), real(1, 200)).map((
    [[x, y], heading, length],
  ) => [[x, y], [x + length * Math.cos(heading), y + length * Math.sin(heading)]]);
  const arc = fc.record({
    center: point(500),
    radius: real(5, 80),
    startPhase: real(-7, 7),
    angle: real(0.1, 5),
    direction: fc.constantFrom(1, -1),
  });
  const lane = fc.oneof(
    straight.map(([start, end]) => new StraightLane(start, end, 3.5)),
    straight.map((ends) => new PolylineLane(ends, 3.5)),
    arc.map((shape) => new ArcLane(shape, 3.5)),
  );
  holds(lane, real(0, 1), real(-4, 4), (lane, share, lateral) => {
    const s = share * lane.length, [x, y] = lane.position(s, 0), heading = lane.headingThetaAt(s);
    assertClose(lane.localCoordinates(lane.position(s, lateral)), [s, lateral], 1e-6);
    assertClose(lane.position(s, lateral), [x + lateral * Math.sin(heading), y - lateral * Math.cos(heading)], 1e-6);
  });
});

Deno.test("a simplified path keeps its ends, and every point stays within the tolerance of it", () => {
  assert.deepEqual(simplify([], 1), []);
  assert.deepEqual(simplify([0, 0, 1, 0.1, 2, 0, 2, 5], 0.2), [0, 0, 2, 0, 2, 5]);
  holds(fc.array(point(3), { minLength: 2, maxLength: 30 }), real(0.01, 1), (points, tolerance) => {
    const path = points.map(([x, y], i) => [x + 7 * i, y]), kept = pairsOf(simplify(path.flat(), tolerance));
    assert.deepEqual([kept[0], kept.at(-1)], [path[0], path.at(-1)]);
    const line = new PolylineLane(kept, 1);
    for (const place of path) assert(Math.abs(line.localCoordinates(place)[1]) <= tolerance + 1e-9);
  });
});

Deno.test("a ring's area is negative if it runs clockwise", () => {
  assert.deepEqual([areaOf([1, 1, 4, 1, 4, 3, 1, 3]), areaOf([1, 3, 4, 3, 4, 1, 1, 1]), areaOf([])], [6, -6, 0]);
});
