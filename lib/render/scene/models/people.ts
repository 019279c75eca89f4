/** People on foot and on bicycles. Their jackets take the thing's colour. */
import type { Color } from "../../raster/mod.ts";
import type { Model } from "../scene.ts";
import { circle, MeshBuilder, PAINT, rectangle, type Vec3 } from "./builder.ts";

const SKIN: Color = [214, 164, 130], HAIR: Color = [62, 44, 34], TROUSERS: Color = [48, 60, 92];
const BLACK: Color = [32, 32, 34], FRAME: Color = [200, 60, 50], HELMET: Color = [240, 240, 240];

/** A person in mid-stride. */
export function pedestrianModel(): Model {
  const jacket = new MeshBuilder(), rest = new MeshBuilder();
  const waist = rectangle([-0.1, 0.1], [-0.17, 0.17], 0.85), shoulders = rectangle([-0.11, 0.12], [-0.21, 0.21], 1.43);
  jacket.loft([waist, shoulders, rectangle([-0.06, 0.06], [-0.08, 0.08], 1.5)], PAINT);
  rest.ball([0.01, 0, 1.61], 0.115, SKIN).ball([-0.02, 0, 1.645], 0.105, HAIR);
  for (const side of [-1, 1]) {
    const foot = 0.16 * side, hand: Vec3 = [-0.14 * side, 0.27 * side, 0.9];
    rest.rod([0, 0.085 * side, 0.9], [foot, 0.095 * side, 0.06], 0.095, TROUSERS);
    rest.box([foot - 0.08, foot + 0.16], [0.095 * side - 0.055, 0.095 * side + 0.055], [0, 0.08], BLACK);
    jacket.rod([0, 0.24 * side, 1.42], hand, 0.062, PAINT);
    rest.rod(hand, [hand[0] * 1.15, hand[1], 0.8], 0.045, SKIN);
  }
  const parts = [jacket.part("paint"), rest.part("plain")];
  const hull = [...rectangle([-0.2, 0.2], [-0.15, 0.15], 0), ...shoulders, [0, 0, 1.75]].flat();
  return { size: [0.7, 0.7, 1.75], parts, rough: parts, hull };
}

/** A person on a bicycle. */
export function cyclistModel(): Model {
  const jacket = new MeshBuilder(), rest = new MeshBuilder(), radius = 0.33;
  const rearHub: Vec3 = [-0.53, 0, radius], frontHub: Vec3 = [0.53, 0, radius], crank: Vec3 = [-0.08, 0, 0.3];
  const saddle: Vec3 = [-0.26, 0, 0.92], stem: Vec3 = [0.34, 0, 1.0];
  for (const hub of [rearHub, frontHub]) {
    const rim = circle(hub, [0, 1, 0], radius - 0.02, 10);
    rim.forEach((point, i) => rest.rod(point, rim[(i + 1) % rim.length], 0.03, BLACK, 3));
  }
  const tubes = [[rearHub, crank], [rearHub, saddle], [crank, saddle], [crank, stem], [saddle, stem], [stem, frontHub]];
  for (const [from, to] of tubes) rest.rod(from, to, 0.025, FRAME, 3);
  rest.rod([0.34, -0.2, 1.02], [0.34, 0.2, 1.02], 0.02, BLACK, 3);
  const shoulders = rectangle([-0.04, 0.16], [-0.17, 0.17], 1.47);
  jacket.loft([rectangle([-0.38, -0.16], [-0.15, 0.15], 0.95), shoulders], PAINT);
  rest.ball([0.14, 0, 1.58], 0.105, SKIN).ball([0.12, 0, 1.645], 0.105, HELMET);
  for (const side of [-1, 1]) {
    const y = 0.12 * side, knee: Vec3 = [0.06 + 0.06 * side, y, 0.74 + 0.1 * side];
    rest.rod([-0.26, y, 0.98], knee, 0.085, TROUSERS).rod(knee, [-0.08, y, 0.3 + 0.14 * side], 0.065, TROUSERS);
    jacket.rod([0.07, 0.16 * side, 1.42], [0.34, 0.16 * side, 1.04], 0.05, PAINT);
  }
  const parts = [jacket.part("paint"), rest.part("plain")];
  const hull = [...rectangle([-0.8, 0.8], [-0.06, 0.06], 0), ...shoulders].flat();
  return { size: [1.75, 0.4, 1.75], parts, rough: parts, hull };
}
